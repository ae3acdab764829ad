// SPDX-License-Identifier: GPL-2.0-only

#ifndef MESH_COMPARISON_H
#define MESH_COMPARISON_H

#include "comparison-run.h"

#include "ns3/campaign-runner.h"

namespace ns3
{

/**
 * @ingroup mesh-consensus
 * Routing protocols against each other, in paired runs: run k of each has the same places, links,
 * power-on times and traffic.
 */
class MeshComparison
{
  public:
    /// Makes a side for the scenario at hand.
    using Factory = std::function<ComparedProtocol(const MeshScenarioOptions&)>;

    /// A comparison that knows our two rule sets and four kinds of OLSR.
    MeshComparison();

    /// Add a side called @p name: letters, digits, '-' and '_', starting with a letter.
    void Add(const std::string& name, Factory factory);

    /// Add all flags to @p cmd, then read the command line.
    void Parse(StrictCommandLine& cmd, int argc, char* argv[]);

    /// Make the missing runs, write comparison.csv, and print a table on @p os.
    /// @return the runs that crashed, in words; empty if there are none
    std::string Run(std::ostream& os) const;

  private:
    /// A row of comparison.csv.
    struct Point
    {
        std::string protocol; //!< the side
        double radius;        //!< m
        double interval;      //!< s between a flow's packets
    };

    /// @return all points; those that are paired stand together
    std::vector<Point> GetPoints() const;
    /// @return the plan, but for its consumer
    meshconsensus::CampaignPlan MakePlan(const std::vector<Point>& points) const;

    MeshScenarioOptions m_scenario;                             //!< the network
    ComparisonOptions m_course;                                 //!< of each run
    meshconsensus::CampaignOptions m_campaign{5};               //!< how many runs
    std::vector<double> m_radii{m_scenario.radius};             //!< m
    std::vector<double> m_intervals{m_course.traffic.interval}; //!< s
    std::vector<std::string> m_protocols;                       //!< those to run
    std::map<std::string, Factory> m_factories;                 //!< all that are known
};

} // namespace ns3

#endif // MESH_COMPARISON_H
