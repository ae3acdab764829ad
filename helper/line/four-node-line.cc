// SPDX-License-Identifier: GPL-2.0-only

#include "four-node-line.h"

#include "ns3/gaussian-tail.h"
#include "ns3/p1411-street-level-loss-model.h"
#include "ns3/pair-shadowing-loss-model.h"
#include "ns3/rat-helper.h"

#include <cmath>

namespace ns3::meshconsensus
{

namespace
{

constexpr int NODES = 4;

/// @return the chance that at least one of two independent events happens, without cancellation
double
Either(double a, double b)
{
    return a + b * (1 - a);
}

double
GetSuccess(const LineResult& result)
{
    double sum = 0;
    for (const auto& entry : result.pmf)
    {
        sum += entry.second;
    }
    return sum;
}

LineResult
AnalyseShort(const LineLinks& links)
{
    const auto [p, q] = links.shortRange;
    return {Either(q, Either(q, q)), {{3, p * p * p}}};
}

LineResult
AnalyseRelays(const LineLinks& links)
{
    const auto [p1, q1] = links.longRange[0];
    const auto [p2, q2] = links.longRange[1];
    const auto [p3, q3] = links.longRange[2];
    const double relayFails = Either(q1, q2);
    // With the middle link up the relays act as one node; with it down they are two paths.
    const double noRelayPath = p1 * Either(q1 * q2, q1 * q2) + q1 * relayFails * relayFails;
    return {q3 * noRelayPath,
            {{links.rho, p3},
             {2 * links.rho, q3 * p1 * p2 * (1 + relayFails)},
             {3 * links.rho, q3 * p1 * (p1 * p1 * q2 * q2 + p2 * p2 * q1 * q1)}}};
}

/// @return the distribution of the smaller of two independent latencies
LineResult
TakeFaster(LineResult a, LineResult b)
{
    // An attempt that fails has an infinite latency.
    a.pmf[INFINITY] = a.error;
    b.pmf[INFINITY] = b.error;
    LineResult faster;
    for (const auto& [timeA, chanceA] : a.pmf)
    {
        for (const auto& [timeB, chanceB] : b.pmf)
        {
            faster.pmf[std::min(timeA, timeB)] += chanceA * chanceB;
        }
    }
    faster.error = faster.pmf.extract(INFINITY).mapped();
    return faster;
}

} // namespace

std::ostream&
operator<<(std::ostream& os, LineScheme scheme)
{
    constexpr const char* names[] = {"short",
                                     "long_direct",
                                     "long_relays",
                                     "both_bound",
                                     "both_exact"};
    return os << names[static_cast<size_t>(scheme)];
}

double
LineResult::GetLatencyGivenSuccess() const
{
    const double success = GetSuccess(*this);
    double mean = 0;
    for (const auto& [latency, chance] : pmf)
    {
        mean += latency * (chance / success);
    }
    return mean;
}

double
LineResult::GetLatencyWithRetries() const
{
    return GetLatencyGivenSuccess() / GetSuccess(*this);
}

LinkChance
GetPaperLinkChance(Rat rat, double distance)
{
    const RatHelper radio(RatProfile::Find(rat, "Paper"));
    const auto loss = DynamicCast<P1411StreetLevelLossModel>(radio.CreateLossModel());
    const double margin = radio.GetProfile().GetLinkBudget() - loss->GetLoss(distance);
    const double sigma = DynamicCast<PairShadowingLossModel>(loss->GetNext())->GetSigma();
    if (sigma == 0)
    {
        return margin >= 0 ? LinkChance{1, 0} : LinkChance{0, 1};
    }
    return {GaussianTail(-margin / sigma), GaussianTail(margin / sigma)};
}

LineLinks
GetPaperLineLinks(double spacing)
{
    return {GetPaperLinkChance(Rat::SHORT, spacing),
            {GetPaperLinkChance(Rat::LONG, spacing),
             GetPaperLinkChance(Rat::LONG, 2 * spacing),
             GetPaperLinkChance(Rat::LONG, 3 * spacing)},
            RatProfile::Find(Rat::SHORT, "Paper").bitRate /
                RatProfile::Find(Rat::LONG, "Paper").bitRate};
}

LineResult
AnalyseLine(LineScheme scheme, const LineLinks& links)
{
    switch (scheme)
    {
    case LineScheme::SHORT:
        return AnalyseShort(links);
    case LineScheme::LONG_DIRECT:
        return {links.longRange[2].down, {{links.rho, links.longRange[2].up}}};
    case LineScheme::LONG_RELAYS:
        return AnalyseRelays(links);
    case LineScheme::BOTH_BOUND:
        return TakeFaster(AnalyseShort(links), AnalyseRelays(links));
    case LineScheme::BOTH_EXACT:
        break;
    }
    return EnumerateLine(links);
}

LineResult
EnumerateLine(const LineLinks& links)
{
    struct Edge
    {
        int a;
        int b;
        double time;
        LinkChance chance;
    };

    std::vector<Edge> edges;
    for (int a = 0; a + 1 < NODES; ++a)
    {
        edges.push_back({a, a + 1, 1, links.shortRange});
        for (int b = a + 1; b < NODES; ++b)
        {
            edges.push_back({a, b, links.rho, links.longRange[b - a - 1]});
        }
    }
    LineResult result{0, {}};
    for (unsigned state = 0; state < 1U << edges.size(); ++state)
    {
        auto isUp = [state](size_t edge) { return (state >> edge & 1) != 0; };
        double chance = 1;
        for (size_t e = 0; e < edges.size(); ++e)
        {
            chance *= isUp(e) ? edges[e].chance.up : edges[e].chance.down;
        }
        std::array<double, NODES> arrival{0, INFINITY, INFINITY, INFINITY};
        for (int hops = 1; hops < NODES; ++hops)
        {
            for (size_t e = 0; e < edges.size(); ++e)
            {
                if (isUp(e))
                {
                    const Edge& edge = edges[e];
                    arrival[edge.b] = std::min(arrival[edge.b], arrival[edge.a] + edge.time);
                    arrival[edge.a] = std::min(arrival[edge.a], arrival[edge.b] + edge.time);
                }
            }
        }
        (std::isinf(arrival.back()) ? result.error : result.pmf[arrival.back()]) += chance;
    }
    return result;
}

} // namespace ns3::meshconsensus
