// SPDX-License-Identifier: GPL-2.0-only

#include "support/simulation-test.h"

#include "ns3/comparison-protocols.h"

namespace ns3::test
{

using namespace meshconsensus;
using Comparison = SimulationTest;

TEST_F(Comparison, BothSidesSeeIdenticalLinksPowerOnTimesAndTraffic)
{
    MeshScenarioOptions options;
    options.nodes = 10;
    options.radius = 1500;
    ComparisonOptions course;
    course.warmUp = course.duration = 60;
    auto observe = [&](const ComparedProtocol& side) {
        ComparisonRun run(options, course, side);
        run.Run();
        std::vector<std::tuple<uint32_t, uint32_t, double>> seen;
        for (uint32_t i = 0; i < 10; ++i)
        {
            seen.emplace_back(i, i, run.GetScenario().GetPowerOnTimes()[i].GetSeconds());
            for (Rat rat : BOTH_RATS)
            {
                for (const auto& path :
                     StaticCast<RatChannel>(
                         run.GetScenario().GetDevices()[rat].Get(i)->GetChannel())
                         ->GetLinks(i))
                {
                    seen.emplace_back(i, path.to, path.lossDb);
                }
            }
        }
        EXPECT_EQ(run.GetTraffic().GetDatagrams().size(), 20U);
        for (const auto& datagram : run.GetTraffic().GetDatagrams())
        {
            seen.emplace_back(datagram.from, datagram.to, datagram.sentAt.GetSeconds());
        }
        return seen;
    };
    const auto ours = observe(MakeConsensusSide("Resilient"));
    EXPECT_GT(ours.size(), 60U);
    EXPECT_EQ(observe(MakeOlsrSide({true, true})), ours);
    EXPECT_EQ(observe(MakeOlsrSide({false, true})), ours);
}

TEST_F(Comparison, OlsrsOverheadIsWhatRfc3626Gives)
{
    MeshScenarioOptions options;
    options.nodes = 5;
    options.radius = 10;
    options.access = "Ideal";
    ComparisonOptions course;
    course.traffic.flows = 0;
    const Record measures = ComparisonRun(options, course, MakeOlsrSide({true, false})).Run();
    // Every 2 s a HELLO: MAC 13, IP 20, UDP 8, OLSR 4 + 12 + 4, and 8 for each of four links.
    EXPECT_NEAR(*measures.GetNumber("control_bytes_short"), 5 * 150 * 93, 5 * 93);
    EXPECT_EQ(measures.GetNumber("relays"), 0);
    EXPECT_EQ(measures.GetNumber("control_bytes_long"), 0);
    EXPECT_NEAR(*measures.GetNumber("energy_per_node_j"), 3 * 0.0188 * 300, 0.01);
}

} // namespace ns3::test
