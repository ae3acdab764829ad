// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/four-node-line-trials.h"

#include <cmath>
#include <gtest/gtest.h>

namespace ns3::meshconsensus
{

namespace
{

constexpr LinkChance ABSENT{0, 1};

LinkChance
Outage(double down)
{
    return {1 - down, down};
}

} // namespace

TEST(FourNodeLine, ClosedFormsAgreeWithEnumeration)
{
    for (double spacing : {140, 200, 280, 400, 1000})
    {
        const LineLinks links = GetPaperLineLinks(spacing);
        const LineLinks shortOnly{links.shortRange, {ABSENT, ABSENT, ABSENT}};
        const LineLinks longOnly{ABSENT, links.longRange};
        const LineLinks direct{ABSENT, {ABSENT, ABSENT, links.longRange[2]}};
        for (const auto& [scheme, only] : {std::pair{LineScheme::SHORT, shortOnly},
                                           {LineScheme::LONG_RELAYS, longOnly},
                                           {LineScheme::LONG_DIRECT, direct}})
        {
            const LineResult closed = AnalyseLine(scheme, links);
            LineResult enumerated = EnumerateLine(only);
            EXPECT_NEAR(closed.error / enumerated.error, 1, 1e-12) << scheme << spacing;
            for (const auto& [latency, chance] : closed.pmf)
            {
                EXPECT_NEAR(chance / enumerated.pmf[latency], 1, 1e-12) << scheme << spacing;
            }
        }
        EXPECT_LE(AnalyseLine(LineScheme::BOTH_EXACT, links).error,
                  AnalyseLine(LineScheme::BOTH_BOUND, links).error * (1 + 1e-12));
    }
}

TEST(FourNodeLine, TinyErrorsFollowTheSmallestCuts)
{
    const LinkChance tiny = Outage(1e-20);
    const LineLinks links{tiny, {tiny, tiny, tiny}};
    // Three single links; two cuts of three; their product; two cuts of four.
    EXPECT_NEAR(AnalyseLine(LineScheme::SHORT, links).error / 3e-20, 1, 1e-12);
    EXPECT_NEAR(AnalyseLine(LineScheme::LONG_RELAYS, links).error / 2e-60, 1, 1e-12);
    EXPECT_NEAR(AnalyseLine(LineScheme::BOTH_BOUND, links).error / 6e-80, 1, 1e-12);
    EXPECT_NEAR(AnalyseLine(LineScheme::BOTH_EXACT, links).error / 2e-80, 1, 1e-12);
}

TEST(FourNodeLine, LatencyIsGivenSuccessOrWithRetries)
{
    const LineLinks links{Outage(0.5), {ABSENT, ABSENT, Outage(0.5)}};
    EXPECT_DOUBLE_EQ(AnalyseLine(LineScheme::SHORT, links).GetLatencyGivenSuccess(), 3);
    EXPECT_DOUBLE_EQ(AnalyseLine(LineScheme::SHORT, links).GetLatencyWithRetries(), 24);
    // 3 with chance 2/16, else 5 with chance 7/16.
    EXPECT_DOUBLE_EQ(AnalyseLine(LineScheme::BOTH_BOUND, links).GetLatencyGivenSuccess(), 41.0 / 9);
}

TEST(FourNodeLine, FramesOverTheDevicesAgreeWithTheFormulas)
{
    constexpr uint32_t trials = 2000;
    for (double spacing : {282, 900, 1500})
    {
        for (const auto& [scheme, measured] : FloodLine(spacing, trials, 0))
        {
            const LineResult exact = AnalyseLine(scheme, GetPaperLineLinks(spacing));
            EXPECT_NEAR(*measured.error.value,
                        exact.error,
                        4 * std::sqrt(exact.error * (1 - exact.error) / trials) + 1e-9)
                << scheme << spacing;
            if (measured.latency.low)
            {
                EXPECT_NEAR(*measured.latency.value,
                            exact.GetLatencyGivenSuccess(),
                            *measured.latency.high - *measured.latency.low + 1e-9)
                    << scheme << spacing;
            }
        }
    }
}

} // namespace ns3::meshconsensus
