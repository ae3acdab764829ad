// SPDX-License-Identifier: GPL-2.0-only

#ifndef MESH_SETUP_RUN_H
#define MESH_SETUP_RUN_H

#include "mesh-scenario.h"

#include "ns3/mesh-consensus-statistics.h"

namespace ns3
{

/**
 * @ingroup mesh-consensus
 * One run of MeshConsensus on a scenario, from power-on until the hierarchy stands.
 */
class MeshSetupRun
{
  public:
    /// Install the protocol on @p scenario.
    explicit MeshSetupRun(const MeshScenario& scenario);

    /// Simulate for @p duration or, without one, until the network is stable or past all hope.
    void Run(std::optional<Time> duration = std::nullopt);

    /// @return the counters, and the view of the network
    const MeshConsensusStatistics& GetStatistics() const;
    /// @return why the network has not settled in a valid state; nothing if it has
    const std::optional<std::string>& GetProblem() const;
    /// @return the measures of summary.json
    meshconsensus::Record GetMeasures() const;
    /// @return the names of the measures that every run has
    static std::vector<std::string> GetMeasureNames();

  private:
    /// @return whether nothing more is going to happen
    bool IsStable() const;
    /// Simulate up to @p limit, but no longer than until IsStable().
    void RunUntilStable(Time limit);

    const MeshScenario& m_scenario;       //!< the network
    ApplicationContainer m_applications;  //!< the protocol
    MeshConsensusStatistics m_statistics; //!< the counters
    std::optional<std::string> m_problem; //!< at the end of the run
};

} // namespace ns3

#endif // MESH_SETUP_RUN_H
