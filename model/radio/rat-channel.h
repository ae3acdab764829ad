// SPDX-License-Identifier: GPL-2.0-only

#ifndef RAT_CHANNEL_H
#define RAT_CHANNEL_H

#include "rat-frame.h"
#include "rat-link-table.h"

#include "ns3/channel.h"
#include "ns3/nstime.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"

#include <map>
#include <unordered_map>
#include <vector>

namespace ns3
{

class RatPhy;

/// @ingroup mesh-consensus
/// The energy of one transmission, as its sender emits it.
struct RatSignal : SimpleRefCount<RatSignal>
{
    uint32_t sender{0}; //!< index on the channel
    Time start;         //!< first instant
    Time end;           //!< first instant after it
    double powerDbm{0}; //!< radiated power
    bool cutOff{false}; //!< the sender lost power on the way
    /// One draw for each receiver, in case the loss model is random.
    std::unordered_map<uint32_t, std::optional<RatPath>> paths;
};

/// @ingroup mesh-consensus
/// A frame in flight, with all that may disturb it.
struct RatTransmission : SimpleRefCount<RatTransmission>
{
    RatFrame frame;                     //!< the content
    Ptr<RatSignal> signal;              //!< its own signal
    std::vector<Ptr<RatSignal>> rivals; //!< signals that may overlap it at some receiver
};

/**
 * @ingroup mesh-consensus
 * The medium of one RAT. It takes any loss model and any delay model.
 *
 * Only a radio that can decode a frame, and wants it, gets an event: one, at the frame's end.
 * Interference and carrier sense are worked out on demand from the signals in the air, so a frame
 * costs nothing at a radio that it merely passes. meshconsensus::LinkTable finds those that it
 * reaches.
 */
class RatChannel : public Channel
{
  public:
    /// A signal as one radio gets it.
    struct Arrival
    {
        Time start;      //!< first instant
        Time end;        //!< first instant after it
        double powerDbm; //!< strength
    };

    /// @return the TypeId
    static TypeId GetTypeId();
    RatChannel();
    ~RatChannel() override;

    std::size_t GetNDevices() const override;
    Ptr<NetDevice> GetDevice(std::size_t i) const override;

    /// @return the radio of device @p index
    const RatPhy& GetPhy(uint32_t index) const;

    /// Set the first model of the loss chain.
    void SetPropagationLossModel(Ptr<PropagationLossModel> loss);
    /// @return the first model of the loss chain
    Ptr<PropagationLossModel> GetPropagationLossModel() const;
    /// Set the delay model. The default is the speed of light.
    void SetPropagationDelayModel(Ptr<PropagationDelayModel> delay);
    /// Fix the streams of both models, starting at @p stream. @return how many were used
    int64_t AssignStreams(int64_t stream);

    /// @return whether device @p to can decode device @p from at present. For statistics.
    bool HasLink(uint32_t from, uint32_t to);
    /// @return the paths to all who can decode device @p from, by rising index. For statistics.
    std::vector<RatPath> GetLinks(uint32_t from);

    /// Attach a radio. @return its index
    uint32_t Attach(Ptr<RatPhy> phy);
    /// Note that a radio's address or its interest in others' frames has changed.
    void NotifyFilterChanged();
    /// Note that radio @p index has gone on or off.
    void NotifyPower(uint32_t index, bool on);
    /// Put @p frame on the air. @return its signal
    Ptr<RatSignal> Transmit(uint32_t sender, const RatFrame& frame, Time airtime);
    /// @return @p signal as radio @p receiver gets it; nothing if it is too weak to matter
    std::optional<Arrival> GetArrival(RatSignal& signal, uint32_t receiver);
    /// @return whether radio @p listener could sense a signal at some time from @p since to now
    bool IsBusy(uint32_t listener, Time since);

  protected:
    void DoDispose() override;

  private:
    /// Set the attribute Indexed.
    void SetIndexed(bool indexed);
    /// @return the attribute Indexed
    bool IsIndexed() const;
    /// Set the attribute MissProbability.
    void SetMissProbability(double probability);
    /// @return the attribute MissProbability
    double GetMissProbability() const;
    /// Set the attribute InterferenceMargin.
    void SetInterferenceMargin(double marginDb);
    /// @return the attribute InterferenceMargin
    double GetInterferenceMargin() const;

    /// Make m_table, or bring it up to date.
    void PrepareTable();
    /// @return the path of @p signal to radio @p receiver, the same each time
    std::optional<RatPath> GetPath(RatSignal& signal, uint32_t receiver);
    /// Enter @p transmission among those in the air, and drop those that no longer matter.
    void Register(const Ptr<RatTransmission>& transmission);
    /// Schedule the end of @p transmission at the far end of @p path.
    void Deliver(const Ptr<RatTransmission>& transmission, const RatPath& path);
    /// Deliver to every powered radio in range. @return whether any radio is in range
    bool DeliverToAll(const Ptr<RatTransmission>& transmission);
    /// Deliver to the addressee and to promiscuous radios. @return whether the former is in range
    bool DeliverToAddressee(const Ptr<RatTransmission>& transmission);

    /// What delivery needs of a radio, kept here to stay in the processor's cache.
    struct Listener
    {
        uint32_t node; //!< its node's id
        bool on;       //!< it has power
    };

    meshconsensus::LinkTable::Settings m_settings{};   //!< the models and the attributes
    std::unique_ptr<meshconsensus::LinkTable> m_table; //!< null when it is outdated
    std::vector<Ptr<RatPhy>> m_phys;                   //!< the radios, by index
    std::vector<Listener> m_listeners;                 //!< likewise
    std::vector<Ptr<RatTransmission>> m_inAir;         //!< current and just finished
    Time m_longestDelay;                               //!< of any link used so far
    bool m_filtersChanged{true};                       //!< the two tables below are outdated
    std::multimap<Mac48Address, uint32_t> m_byAddress; //!< radios by address
    std::vector<uint32_t> m_promiscuous;               //!< radios that want others' frames
};

} // namespace ns3

#endif // RAT_CHANNEL_H
