// SPDX-License-Identifier: GPL-2.0-only

#include "mesh-setup-run.h"

#include "ns3/mesh-consensus-error.h"
#include "ns3/simulator.h"

namespace ns3
{

using namespace meshconsensus;

namespace
{

void
RunFor(Time duration)
{
    Simulator::Stop(duration);
    Simulator::Run();
}

/// Time::GetSeconds() rounds in binary, and so prints digits that are not there.
double
ToSeconds(Time time)
{
    return static_cast<double>(time.GetNanoSeconds()) / 1e9;
}

} // namespace

MeshSetupRun::MeshSetupRun(const MeshScenario& scenario)
    : m_scenario(scenario),
      m_applications(scenario.InstallConsensus()),
      m_statistics(scenario.GetNodes())
{
}

bool
MeshSetupRun::IsStable() const
{
    return m_statistics.IsIdle();
}

void
MeshSetupRun::RunUntilStable(Time limit)
{
    RunFor(m_scenario.GetLastPowerOn());
    do
    {
        // Steps grow with the clock, so that slow radios and long timers take few of them.
        RunFor(Max(Seconds(1), Simulator::Now() / 32));
    } while (!IsStable() && Simulator::Now() < limit);
}

void
MeshSetupRun::Run(std::optional<Time> duration)
{
    if (duration)
    {
        RunFor(*duration);
    }
    else
    {
        RunUntilStable(m_scenario.GetLastPowerOn() +
                       Seconds(600 * m_scenario.GetOptions().timerScale) + Days(30));
    }
    m_problem = m_statistics.FindViolation();
    if (!m_problem && !IsStable())
    {
        m_problem = "nodes are still starting or negotiating";
    }
}

const MeshConsensusStatistics&
MeshSetupRun::GetStatistics() const
{
    return m_statistics;
}

const std::optional<std::string>&
MeshSetupRun::GetProblem() const
{
    return m_problem;
}

std::vector<std::string>
MeshSetupRun::GetMeasureNames()
{
    return {"nodes",
            "masters",
            "cluster_heads",
            "members",
            "converged",
            "setup_s",
            "hello_short",
            "hello_long",
            "poke_short",
            "poke_long",
            "update_short",
            "update_long",
            "airtime_short_s",
            "airtime_long_s",
            "peak_duty_long",
            "setup_airtime_long_s",
            "head_graph_parts",
            "one_head_hears_all"};
}

Record
MeshSetupRun::GetMeasures() const
{
    auto ifSettled = [this](Time time) {
        return m_problem ? std::nullopt : std::optional(ToSeconds(time));
    };
    Record record;
    record.Set("nodes", m_applications.GetN());
    record.Set("masters", m_statistics.Count(Role::MASTER));
    record.Set("cluster_heads", m_statistics.Count(Role::CH));
    record.Set("members", m_statistics.Count(Role::CM));
    record.Set("converged", !m_problem);
    record.Set("setup_s", ifSettled(m_statistics.GetLastChange()));
    for (auto [name, kind] : {std::pair{"hello_", Handshake::HELLO},
                              {"poke_", Handshake::POKE},
                              {"update_", Handshake::UPDATE}})
    {
        for (Rat rat : BOTH_RATS)
        {
            record.Set(Text(name, rat), m_statistics.GetHandshakes(kind, rat));
        }
    }
    for (Rat rat : BOTH_RATS)
    {
        record.Set(Text("airtime_", rat, "_s"), ToSeconds(m_statistics.GetAirtime(rat).GetTotal()));
    }
    record.Set("peak_duty_long", m_statistics.GetAirtime(Rat::LONG).GetPeakDuty());
    record.Set("setup_airtime_long_s", ifSettled(m_statistics.GetAirtimeAtLastChange(Rat::LONG)));
    const auto graph = m_statistics.GetHeadGraph();
    record.Set("head_graph_parts", graph.parts);
    record.Set("one_head_hears_all", graph.oneHearsAll);
    return record;
}

} // namespace ns3
