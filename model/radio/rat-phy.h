// SPDX-License-Identifier: GPL-2.0-only

#ifndef RAT_PHY_H
#define RAT_PHY_H

#include "rat-channel.h"
#include "rat-profile.h"

#include "ns3/error-model.h"
#include "ns3/mesh-consensus-footprint.h"
#include "ns3/mobility-model.h"
#include "ns3/net-device.h"
#include "ns3/traced-callback.h"

#include <functional>
#include <optional>

namespace ns3
{

/**
 * @ingroup mesh-consensus
 * A half-duplex radio with a link budget, interference and capture.
 *
 * A frame is decoded if it arrives at or above the sensitivity and stays CaptureThreshold above
 * the sum of all other signals from its first bit to its last. There are no bit errors besides.
 */
class RatPhy : public Object
{
  public:
    /// What the radio is doing. Listening and receiving are one state.
    enum class State : uint8_t
    {
        OFF,
        LISTENING,
        SENDING
    };

    /// Signature of TxBegin.
    using TxTracedCallback = void (*)(const RatFrame& frame, Time airtime);
    /// Signature of RxEnd.
    using RxTracedCallback = void (*)(const RatFrame& frame, double powerDbm);
    /// Signature of Drop.
    using DropTracedCallback = void (*)(const RatFrame& frame, RatDrop reason);
    /// Signature of State.
    using StateTracedCallback = void (*)(State state);

    /// @return the TypeId
    static TypeId GetTypeId();

    /// Become the radio of @p device, of the kind @p profile, on @p channel.
    void Configure(Ptr<NetDevice> device, const RatProfile& profile, Ptr<RatChannel> channel);
    /// Tell the MAC of each decoded frame through @p received, and of its own frames' end through
    /// @p sent.
    void SetListener(std::function<void(const RatFrame&)> received, std::function<void()> sent);

    /// @return the kind of radio
    const RatProfile& GetProfile() const
    {
        return m_profile;
    }

    /// @return the device
    Ptr<NetDevice> GetDevice() const;
    /// @return the channel
    Ptr<RatChannel> GetChannel() const;
    /// @return this radio's index on its channel
    uint32_t GetIndex() const;
    /// @return the id of the node
    uint32_t GetNodeId() const;
    /// @return the node's mobility model; exits with a message if it has none
    Ptr<MobilityModel> GetMobility() const;

    /// Take unicast frames for @p address.
    void SetAddress(Mac48Address address);
    /// @return the address
    Mac48Address GetAddress() const;
    /// Take unicast frames for others too.
    void SetPromiscuous(bool promiscuous);
    /// @return whether frames for others are taken
    bool IsPromiscuous() const;

    /// Switch the radio on or off. Frames in progress are lost.
    void SetOn(bool on);

    /// @return whether the radio is on
    bool IsOn() const
    {
        return m_on;
    }

    /// @return what the radio is doing
    State GetState() const;
    /// @return whether a frame of this radio has not yet reached its planned end
    bool IsSending() const;
    /// @return whether signals can disturb each other here
    bool HasInterference() const;
    /// @return whether any signal, the radio's own included, was sensed during the last slot
    bool IsChannelBusy() const;

    /// Start to send @p frame. The radio must be on and not sending.
    void Send(const RatFrame& frame);

    /// Called by the channel when @p transmission has fully arrived over @p path.
    void EndReception(const RatTransmission& transmission, const RatPath& path);

    /// @return the memory that the layers above touch for a frame, for them to fill in
    meshconsensus::Footprint& GetFootprint()
    {
        return m_footprint;
    }

    /// Have the processor fetch what depends on @p transmission, which node @p sender has sent.
    void LoadFor(const RatTransmission& transmission, uint32_t sender) const;
    /// Report that @p frame was lost.
    void NotifyDrop(const RatFrame& frame, RatDrop reason);

  protected:
    void DoDispose() override;

  private:
    /// Finish sending.
    void EndSending();
    /// @return why @p transmission, which came as @p wanted, cannot be decoded; nothing if it can
    std::optional<RatDrop> FindFault(const RatTransmission& transmission,
                                     const RatChannel::Arrival& wanted) const;
    /// @return how the rivals of @p transmission destroy it, if they do
    std::optional<RatDrop> FindInterference(const RatTransmission& transmission,
                                            const RatChannel::Arrival& wanted) const;

    bool m_on{true};              //!< has power
    bool m_promiscuous{false};    //!< takes others' frames
    bool m_interference{true};    //!< models collisions and half duplex
    bool m_capture{true};         //!< a strong frame survives a weak one
    uint32_t m_nodeId{0};         //!< the context of this radio's events
    uint32_t m_index{0};          //!< place on the channel
    Mac48Address m_address;       //!< the address filter
    Time m_onSince;               //!< when power came
    double m_captureThreshold{0}; //!< dB
    RatProfile m_profile;         //!< the kind of radio
    Ptr<NetDevice> m_device;      //!< the owner
    Ptr<RatChannel> m_channel;    //!< the medium

    meshconsensus::Footprint m_footprint;                 //!< of the layers above
    Ptr<ErrorModel> m_errorModel;                         //!< further losses, if any
    Ptr<RatSignal> m_ownSignal;                           //!< the frame being sent
    std::function<void(const RatFrame&)> m_received;      //!< to the MAC
    std::function<void()> m_sent;                         //!< to the MAC
    TracedCallback<const RatFrame&, Time> m_txTrace;      //!< TxBegin
    TracedCallback<const RatFrame&, double> m_rxTrace;    //!< RxEnd
    TracedCallback<const RatFrame&, RatDrop> m_dropTrace; //!< Drop
    TracedCallback<State> m_stateTrace;                   //!< State
};

} // namespace ns3

#endif // RAT_PHY_H
