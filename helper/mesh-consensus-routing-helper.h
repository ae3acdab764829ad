// SPDX-License-Identifier: GPL-2.0-only

#ifndef MESH_CONSENSUS_ROUTING_HELPER_H
#define MESH_CONSENSUS_ROUTING_HELPER_H

#include "ns3/ipv4-routing-helper.h"
#include "ns3/mesh-consensus-routing.h"
#include "ns3/node-container.h"
#include "ns3/object-factory.h"

namespace ns3
{

/**
 * @ingroup mesh-consensus
 * Makes MeshConsensusRouting for InternetStackHelper::SetRoutingHelper(), as OlsrHelper does OLSR.
 * The nodes need MeshConsensus too, installed before or after.
 */
class MeshConsensusRoutingHelper : public Ipv4RoutingHelper
{
  public:
    MeshConsensusRoutingHelper();

    MeshConsensusRoutingHelper* Copy() const override;
    Ptr<Ipv4RoutingProtocol> Create(Ptr<Node> node) const override;

    /// Set an attribute of each MeshConsensusRouting.
    void Set(const std::string& name, const AttributeValue& value);

    /// Fix the streams of the routing on @p nodes, starting at @p stream.
    /// @return how many were used
    static int64_t AssignStreams(const NodeContainer& nodes, int64_t stream);

  private:
    ObjectFactory m_factory; //!< makes the agents
};

} // namespace ns3

#endif // MESH_CONSENSUS_ROUTING_HELPER_H
