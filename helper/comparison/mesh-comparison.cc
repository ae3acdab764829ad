// SPDX-License-Identifier: GPL-2.0-only

#include "mesh-comparison.h"

#include "comparison-protocols.h"
#include "comparison-summary.h"

#include "ns3/mesh-consensus-error.h"

#include <cctype>

namespace ns3
{

using namespace meshconsensus;

MeshComparison::MeshComparison()
{
    // OLSR's computations grow with about the fourth power of the nodes: 50 take minutes a run.
    m_scenario.meanNodes = 20;
    Add("consensus", [](const auto&) { return MakeConsensusSide("Resilient"); });
    Add("consensus-paper", [](const auto&) { return MakeConsensusSide("Paper"); });
    Add("olsr", [](const auto&) { return MakeOlsrSide({true, true}); });
    Add("olsr-short", [](const auto&) { return MakeOlsrSide({true, false}); });
    Add("olsr-long", [](const auto&) { return MakeOlsrSide({false, true}); });
    Add("olsr-tuned", MakeTunedOlsrSide);
}

void
MeshComparison::Add(const std::string& name, Factory factory)
{
    auto isAllowed = [](unsigned char c) { return std::isalnum(c) != 0 || c == '-' || c == '_'; };
    if (name.empty() || std::isalpha(static_cast<unsigned char>(name[0])) == 0 ||
        !std::all_of(name.begin(), name.end(), isAllowed) ||
        !m_factories.emplace(name, std::move(factory)).second)
    {
        Reject("'",
               name,
               "' cannot name a protocol; it must be new, start with a letter, and hold only "
               "letters, digits, '-' and '_'");
    }
    m_protocols.push_back(name);
}

void
MeshComparison::Parse(StrictCommandLine& cmd, int argc, char* argv[])
{
    m_campaign.AddFlags(cmd);
    cmd.AddChoices("protocols",
                   "The sides; differences are to the first",
                   m_protocols,
                   m_protocols);
    cmd.AddNumbers("radius", "Radii of the disc in metres", m_radii, MeshScenarioOptions::RADII);
    cmd.AddCount("flows", "UDP flows between random nodes", m_course.traffic.flows, {1, 1e4});
    cmd.AddCount("packetSize", "Bytes of UDP payload", m_course.traffic.packetSize, {1, 65507});
    cmd.AddNumbers("interval",
                   "Seconds between a flow's packets; several make a sweep",
                   m_intervals,
                   {1e-3, 1e6});
    cmd.AddNumber("warmUp", "Seconds before the traffic starts", m_course.warmUp, {0, 1e7});
    cmd.AddNumber("duration", "Seconds of traffic", m_course.duration, {1, 1e7});
    cmd.AddNumber("dutyWindow",
                  "Seconds over which the duty cycle is enforced; the law says 3600",
                  m_course.dutyWindow,
                  {1, 1e6});
    cmd.AddNumber("recoveryLimit",
                  "Seconds to wait for a repair after the busiest relay dies; 0 spares it",
                  m_course.recoveryLimit,
                  {0, 1e6});
    m_scenario.Parse(cmd, argc, argv);
    if (!m_scenario.UsesRadius())
    {
        m_radii = {0};
    }
    RejectRepeats("radius", m_radii);
    RejectRepeats("interval", m_intervals);
    if (cmd.WasChosen("rules"))
    {
        Reject("--rules has no effect here; choose consensus or consensus-paper with --protocols");
    }
    RejectChangedDefault(DutyCycleRegulator::GetTypeId(), "Window", "--dutyWindow");
    constexpr double maxPackets = 1e7;
    const double packets = m_course.traffic.flows * m_course.duration /
                           *std::min_element(m_intervals.begin(), m_intervals.end());
    if (packets > maxPackets)
    {
        Reject("--flows, --duration and --interval make ",
               packets,
               " packets a run; at most ",
               maxPackets,
               " are allowed");
    }
}

std::vector<MeshComparison::Point>
MeshComparison::GetPoints() const
{
    std::vector<Point> points;
    for (double radius : m_radii)
    {
        for (double interval : m_intervals)
        {
            for (const auto& protocol : m_protocols)
            {
                points.push_back({protocol, radius, interval});
            }
        }
    }
    return points;
}

CampaignPlan
MeshComparison::MakePlan(const std::vector<Point>& points) const
{
    CampaignPlan plan;
    Record& parameters = plan.parameters;
    parameters.Set("program", "mesh-consensus-vs-olsr");
    parameters.Set("protocols", Join(m_protocols, ","));
    parameters.Set("radii_m", Join(m_radii, ","));
    parameters.Append(m_scenario.Describe());
    parameters.Set("rules", std::optional<std::string>());
    parameters.Set("flows", m_course.traffic.flows);
    parameters.Set("packet_bytes", m_course.traffic.packetSize);
    parameters.Set("intervals_s", Join(m_intervals, ","));
    parameters.Set("warm_up_s", m_course.warmUp);
    parameters.Set("duration_s", m_course.duration);
    parameters.Set("duty_window_s", m_course.dutyWindow);
    parameters.Set("recovery_limit_s", m_course.recoveryLimit);
    for (const Point& point : points)
    {
        Record& key = plan.groups.emplace_back();
        key.Set("protocol", point.protocol);
        key.Set("radius_m", point.radius);
        key.Set("interval_s", point.interval);
    }
    plan.measures = ComparisonRun::GetMeasureNames();
    plan.simulate = [this, points](size_t group) {
        MeshScenarioOptions scenario = m_scenario;
        scenario.radius = points[group].radius;
        ComparisonOptions course = m_course;
        course.traffic.interval = points[group].interval;
        return ComparisonRun(scenario, course, m_factories.at(points[group].protocol)(scenario))
            .Run();
    };
    return plan;
}

std::string
MeshComparison::Run(std::ostream& os) const
{
    const OutputFolder folder(
        m_campaign.out,
        {"comparison.csv", CampaignStore::RUNS_FILE, CampaignStore::PARAMETERS_FILE});
    CampaignPlan plan = MakePlan(GetPoints());
    ComparisonSummary summary(plan.groups, m_protocols.size());
    plan.consume = [&](size_t group, const Record& row) {
        summary.Add(group, row);
        return true;
    };
    RunCampaign(plan, m_campaign, folder);
    folder.Write(
        {{"comparison.csv", [&](std::ostream& file) { WriteCsv(file, summary.GetRows()); }}});
    summary.Print(os);
    os << "Wrote comparison.csv, runs.csv, campaign.json to '" << folder.GetPath()
       << "'; utils/plot draws them\n";
    return summary.DescribeCrashes();
}

} // namespace ns3
