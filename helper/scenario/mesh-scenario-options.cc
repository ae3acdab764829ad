// SPDX-License-Identifier: GPL-2.0-only

#include "mesh-scenario-options.h"

#include "ns3/consensus-rule-set.h"
#include "ns3/mesh-consensus-error.h"
#include "ns3/mesh-consensus.h"
#include "ns3/rat-profile.h"

namespace ns3
{

using namespace meshconsensus;

bool
MeshScenarioOptions::HasMotion() const
{
    return speed > 0;
}

void
MeshScenarioOptions::AddRadiusFlag(StrictCommandLine& cmd)
{
    cmd.AddNumber("radius", "Radius of the disc in metres", radius, RADII);
}

void
MeshScenarioOptions::Parse(StrictCommandLine& cmd, int argc, char* argv[])
{
    cmd.AddNumber("meanNodes", "Mean of a Poisson number of nodes", meanNodes, {0, MAX_NODES});
    cmd.AddCount("nodes", "Exact number of nodes, in place of --meanNodes", nodes, {0, MAX_NODES});
    cmd.AddChoice("rules", "Rule set", rules, ConsensusRules::GetNames());
    cmd.AddChoice("access", "Medium access", access, {"Csma", "Ideal"});
    cmd.AddChoice("shortRange",
                  "Short-range radio",
                  profiles.shortRange,
                  RatProfile::GetNames(Rat::SHORT));
    cmd.AddChoice("longRange",
                  "Long-range radio",
                  profiles.longRange,
                  RatProfile::GetNames(Rat::LONG));
    cmd.AddNumber("timerScale",
                  "Factor on the power-on time and the CH and Master timers",
                  timerScale,
                  {0, 1e6});
    cmd.AddNumber("speed", "Walking speed between random waypoints, in m/s", speed, {0, 1000});
    cmd.AddNumber("frameLoss", "Chance that a receiver loses a frame at random", frameLoss, {0, 1});
    cmd.Parse(argc, argv);
    if (cmd.WasGiven("meanNodes") && cmd.WasGiven("nodes"))
    {
        Reject("--meanNodes and --nodes exclude each other; give one of them");
    }
    RejectChangedDefault(MeshConsensus::GetTypeId(), "Rules", "rules");
    RejectChangedDefault(MeshConsensus::GetTypeId(), "TimerScale", "timerScale");
}

Record
MeshScenarioOptions::Describe() const
{
    Record record;
    record.Set("mean_nodes", nodes || !sites.empty() ? std::nullopt : std::optional(meanNodes));
    record.Set("fixed_nodes", sites.empty() ? nodes : std::optional<uint32_t>(sites.size()));
    record.Set("rules", rules);
    record.Set("access", access);
    record.Set("short_range", profiles.shortRange);
    record.Set("long_range", profiles.longRange);
    record.Set("timer_scale", timerScale);
    record.Set("speed_m_per_s", speed);
    record.Set("frame_loss", frameLoss);
    return record;
}

} // namespace ns3
