// SPDX-License-Identifier: GPL-2.0-only

#ifndef MESH_CONSENSUS_ROUTING_H
#define MESH_CONSENSUS_ROUTING_H

#include "hierarchy-route-exchange.h"

#include "ns3/ipv4.h"

#include <deque>
#include <set>
#include <tuple>

namespace ns3
{

/**
 * @ingroup mesh-consensus
 * IPv4 unicast routing over the hierarchy that MeshConsensus builds on the same node.
 *
 * A packet takes the short range inside a cluster, and into a cluster that a short link leads to.
 * Otherwise it goes to its head, and on the long range directly to the destination's head or along
 * the heads' tree. Both of a node's addresses lead to it, whichever radio the last hop takes.
 */
class MeshConsensusRouting : public Ipv4RoutingProtocol
{
  public:
    /// Why a packet was dropped.
    enum class Drop : uint8_t
    {
        NO_ROUTE,    //!< none came within HoldTime
        HOLD_FULL,   //!< MaxHeld packets were waiting already
        LOOP,        //!< it has been here before, as neighbours' tables disagree for a moment
        POWERED_OFF, //!< the node is off
    };

    /// Signature of Drop.
    using DropTracedCallback = void (*)(Ptr<const Packet> packet,
                                        const Ipv4Header& header,
                                        Drop reason);

    /// @return the TypeId
    static TypeId GetTypeId();
    MeshConsensusRouting();

    /// Fix the jitter's stream to @p stream. @return how many streams were used
    int64_t AssignStreams(int64_t stream);

    Ptr<Ipv4Route> RouteOutput(Ptr<Packet> packet,
                               const Ipv4Header& header,
                               Ptr<NetDevice> outputDevice,
                               Socket::SocketErrno& error) override;
    bool RouteInput(Ptr<const Packet> packet,
                    const Ipv4Header& header,
                    Ptr<const NetDevice> inputDevice,
                    meshconsensus::RouteInputArgument<UnicastForwardCallback> forward,
                    meshconsensus::RouteInputArgument<MulticastForwardCallback> multicast,
                    meshconsensus::RouteInputArgument<LocalDeliverCallback> deliver,
                    meshconsensus::RouteInputArgument<ErrorCallback> fail) override;
    void NotifyInterfaceUp(uint32_t interface) override;
    void NotifyInterfaceDown(uint32_t interface) override;
    void NotifyAddAddress(uint32_t interface, Ipv4InterfaceAddress address) override;
    void NotifyRemoveAddress(uint32_t interface, Ipv4InterfaceAddress address) override;
    void SetIpv4(Ptr<Ipv4> ipv4) override;
    void PrintRoutingTable(Ptr<OutputStreamWrapper> stream,
                           Time::Unit unit = Time::S) const override;

  protected:
    void DoInitialize() override;
    void DoDispose() override;

  private:
    /// A packet on its way.
    struct Transit
    {
        Ptr<const Packet> packet;       //!< the payload
        Ipv4Header header;              //!< its header
        UnicastForwardCallback forward; //!< sends it on
        ErrorCallback fail;             //!< tells IP of a drop
        Time heldUntil;                 //!< when to give up
    };

    /// Source, destination, protocol, identification and fragment offset.
    using PacketKey = std::tuple<uint32_t, uint32_t, uint8_t, uint16_t, uint16_t>;

    /// @return the first address of the interface on @p rat, if that is up
    std::optional<Ipv4InterfaceAddress> GetAddress(Rat rat) const;
    /// @return whether @p destination is a host in the subnet of either radio
    bool IsInMesh(Ipv4Address destination) const;
    /// @return a route to @p destination through @p gateway on @p device
    Ptr<Ipv4Route> MakeRoute(Ipv4Address destination,
                             Ipv4Address gateway,
                             Ptr<NetDevice> device) const;
    /// @return the route to @p destination, or null
    Ptr<Ipv4Route> FindRoute(Ipv4Address destination) const;
    /// Remember @p header. @return whether its packet has passed here lately
    bool HasPassed(const Ipv4Header& header);
    /// Send on the held packets that have a route now, and drop those whose time is up.
    void ServeHeld();
    /// Drop @p transit.
    void Discard(const Transit& transit, Drop reason);
    /// Sink of StatusChanged.
    void NoteStatus(const MeshConsensus::Status& before, const MeshConsensus::Status& after);
    /// Let the exchange look at status and addresses again.
    void Refresh();

    Time m_holdTime;                                          //!< attribute
    uint32_t m_maxHeld{0};                                    //!< attribute
    Ptr<Ipv4> m_ipv4;                                         //!< the stack
    Ptr<MeshConsensus> m_consensus;                           //!< the hierarchy
    Ptr<UniformRandomVariable> m_jitter;                      //!< for the adverts
    std::unique_ptr<meshconsensus::RouteExchange> m_exchange; //!< the routes
    std::deque<Transit> m_held;                               //!< without a route, oldest first
    EventId m_serve;                                          //!< the next ServeHeld()
    std::set<PacketKey> m_passed;                             //!< packets forwarded lately
    std::deque<PacketKey> m_passedOrder;                      //!< the same, oldest first
    TracedCallback<Ptr<const Packet>, const Ipv4Header&, Drop> m_dropTrace; //!< Drop
};

} // namespace ns3

#endif // MESH_CONSENSUS_ROUTING_H
