// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/long-range-baseline.h"
#include "ns3/mesh-consensus-intervals.h"

#include <cmath>
#include <gtest/gtest.h>
#include <tuple>

namespace ns3::meshconsensus
{

TEST(Intervals, WilsonAgreesWithNewcombesExamples)
{
    // Newcombe, Statistics in Medicine 17 (1998), table II.
    for (auto [hits, trials, low, high] : {std::tuple{81, 263, 0.2553, 0.3662},
                                           {15, 148, 0.0624, 0.1605},
                                           {0, 20, 0.0, 0.1611},
                                           {1, 29, 0.0061, 0.1718}})
    {
        EXPECT_NEAR(*EstimateProportion(hits, trials).low, low, 5e-5);
        EXPECT_NEAR(*EstimateProportion(hits, trials).high, high, 5e-5);
    }
}

TEST(Intervals, AMeanHasStudentsIntervalEvenOnALargeOffset)
{
    RunningMean mean;
    mean.Add(std::nullopt);
    EXPECT_FALSE(mean.GetEstimate().value);
    mean.Add(1e9 + 1);
    EXPECT_FALSE(mean.GetEstimate().low);
    for (double sample : {2, 3, 4, 5})
    {
        mean.Add(1e9 + sample);
    }
    // t = 2.776445 at four degrees of freedom, and the variance is 2.5.
    EXPECT_NEAR(*mean.GetEstimate().high - 1e9, 3 + 2.776445 * std::sqrt(2.5 / 5), 1e-5);
}

TEST(Baseline, HasThePapersBoundsAndTheCorrectedOne)
{
    EXPECT_EQ(GetDiscoveryBounds(50, true).GetCsvRow(), "49,1300,1250");
    EXPECT_EQ(GetDiscoveryBounds(50, false).GetCsvRow(), "49,1275,1225");
}

TEST(Baseline, FindsEveryPairOfACompleteGraph)
{
    MeshScenarioOptions options;
    options.nodes = 20;
    options.radius = 100;
    options.access = "Ideal";
    EXPECT_EQ(SimulateAllPairsDiscovery(options).GetNumber("baseline_hello_long"), 20 * 19 / 2);
}

} // namespace ns3::meshconsensus
