// SPDX-License-Identifier: GPL-2.0-only

#include "comparison-route-probe.h"

#include "ns3/ipv4-route.h"
#include "ns3/ipv4-routing-protocol.h"

#include <boost/pending/disjoint_sets.hpp>

namespace ns3::meshconsensus
{

Ipv4Address
GetComparisonAddress(Rat rat, uint32_t index)
{
    return Ipv4Address(Ipv4Address(rat == Rat::SHORT ? "10.1.0.1" : "10.2.0.1").Get() + index);
}

RouteProbe::RouteProbe(const MeshScenario& scenario, Rat naming)
    : m_scenario(scenario),
      m_naming(naming)
{
}

Ptr<RatNetDevice>
RouteProbe::GetRadio(Rat rat, uint32_t index) const
{
    return StaticCast<RatNetDevice>(m_scenario.GetDevices()[rat].Get(index));
}

std::vector<RouteProbe::Pair>
RouteProbe::GetConnectedPairs() const
{
    const uint32_t count = m_scenario.GetNodes().GetN();
    auto isOn = [this](uint32_t index) {
        return GetRadio(Rat::SHORT, index)->IsLinkUp() || GetRadio(Rat::LONG, index)->IsLinkUp();
    };
    boost::disjoint_sets_with_storage<> parts(count);
    for (uint32_t from = 0; from < count; ++from)
    {
        for (Rat rat : BOTH_RATS)
        {
            for (const RatPath& path : GetRadio(rat, from)->GetPhy()->GetChannel()->GetLinks(from))
            {
                if (isOn(from) && isOn(path.to))
                {
                    parts.union_set(from, path.to);
                }
            }
        }
    }
    std::vector<Pair> pairs;
    for (uint32_t from = 0; from < count; ++from)
    {
        for (uint32_t to = 0; to < count; ++to)
        {
            if (from != to && parts.find_set(from) == parts.find_set(to))
            {
                pairs.emplace_back(from, to);
            }
        }
    }
    return pairs;
}

std::optional<std::vector<uint32_t>>
RouteProbe::Follow(Pair pair) const
{
    const NodeContainer& nodes = m_scenario.GetNodes();
    Ipv4Header header;
    header.SetDestination(GetComparisonAddress(m_naming, pair.second));
    std::vector<uint32_t> relays;
    for (uint32_t at = pair.first; relays.size() < nodes.GetN();)
    {
        const auto ipv4 = nodes.Get(at)->GetObject<Ipv4>();
        Socket::SocketErrno error{};
        const auto route =
            ipv4 ? ipv4->GetRoutingProtocol()->RouteOutput(nullptr, header, nullptr, error)
                 : nullptr;
        if (!route)
        {
            break;
        }
        const Rat rat =
            route->GetOutputDevice() == GetRadio(Rat::SHORT, at) ? Rat::SHORT : Rat::LONG;
        const Ipv4Address gateway =
            route->GetGateway().IsAny() ? header.GetDestination() : route->GetGateway();
        const uint32_t next = gateway.Get() - GetComparisonAddress(rat, 0).Get();
        if (next >= nodes.GetN() || !GetRadio(rat, next)->IsLinkUp() ||
            !GetRadio(rat, at)->GetPhy()->GetChannel()->HasLink(at, next))
        {
            break;
        }
        if (next == pair.second)
        {
            return relays;
        }
        relays.push_back(at = next);
    }
    return std::nullopt;
}

double
RouteProbe::GetReachableShare(const std::vector<Pair>& pairs) const
{
    const auto reachable = std::count_if(pairs.begin(), pairs.end(), [this](Pair pair) {
        return Follow(pair).has_value();
    });
    return pairs.empty() ? 1 : static_cast<double>(reachable) / static_cast<double>(pairs.size());
}

} // namespace ns3::meshconsensus
