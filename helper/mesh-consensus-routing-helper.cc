// SPDX-License-Identifier: GPL-2.0-only

#include "mesh-consensus-routing-helper.h"

namespace ns3
{

MeshConsensusRoutingHelper::MeshConsensusRoutingHelper()
{
    m_factory.SetTypeId(MeshConsensusRouting::GetTypeId());
}

MeshConsensusRoutingHelper*
MeshConsensusRoutingHelper::Copy() const
{
    return new MeshConsensusRoutingHelper(*this);
}

Ptr<Ipv4RoutingProtocol>
MeshConsensusRoutingHelper::Create(Ptr<Node> node) const
{
    auto agent = m_factory.Create<MeshConsensusRouting>();
    node->AggregateObject(agent);
    return agent;
}

void
MeshConsensusRoutingHelper::Set(const std::string& name, const AttributeValue& value)
{
    m_factory.Set(name, value);
}

int64_t
MeshConsensusRoutingHelper::AssignStreams(const NodeContainer& nodes, int64_t stream)
{
    int64_t next = stream;
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        if (auto agent = (*node)->GetObject<MeshConsensusRouting>())
        {
            next += agent->AssignStreams(next);
        }
    }
    return next - stream;
}

} // namespace ns3
