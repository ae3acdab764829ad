// SPDX-License-Identifier: GPL-2.0-only

#include "rat-channel.h"

#include "rat-phy.h"

#include "ns3/log.h"
#include "ns3/mesh-consensus-error.h"
#include "ns3/node.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"

#include <algorithm>

namespace ns3
{

using meshconsensus::Reject;

NS_LOG_COMPONENT_DEFINE("RatChannel");
NS_OBJECT_ENSURE_REGISTERED(RatChannel);

TypeId
RatChannel::GetTypeId()
{
    static TypeId tid = TypeId("ns3::RatChannel")
                            .SetParent<Channel>()
                            .SetGroupName("MeshConsensus")
                            .AddConstructor<RatChannel>()
                            .AddAttribute("PropagationLossModel",
                                          "The first model of the loss chain.",
                                          PointerValue(),
                                          MakePointerAccessor(&RatChannel::SetPropagationLossModel,
                                                              &RatChannel::GetPropagationLossModel),
                                          MakePointerChecker<PropagationLossModel>());
    return tid;
}

RatChannel::RatChannel()
    : m_delay(CreateObject<ConstantSpeedPropagationDelayModel>())
{
}

RatChannel::~RatChannel() = default;

void
RatChannel::DoDispose()
{
    m_phys.clear();
    m_inAir.clear();
    m_loss = nullptr;
    m_delay = nullptr;
    Channel::DoDispose();
}

std::size_t
RatChannel::GetNDevices() const
{
    return m_phys.size();
}

Ptr<NetDevice>
RatChannel::GetDevice(std::size_t i) const
{
    return m_phys.at(i)->GetDevice();
}

const RatPhy&
RatChannel::GetPhy(uint32_t index) const
{
    return *m_phys.at(index);
}

void
RatChannel::SetPropagationLossModel(Ptr<PropagationLossModel> loss)
{
    m_loss = loss;
}

Ptr<PropagationLossModel>
RatChannel::GetPropagationLossModel() const
{
    return m_loss;
}

void
RatChannel::SetPropagationDelayModel(Ptr<PropagationDelayModel> delay)
{
    m_delay = delay;
}

int64_t
RatChannel::AssignStreams(int64_t stream)
{
    const int64_t used = m_loss ? m_loss->AssignStreams(stream) : 0;
    return used + m_delay->AssignStreams(stream + used);
}

uint32_t
RatChannel::Attach(Ptr<RatPhy> phy)
{
    if (!m_phys.empty())
    {
        const RatProfile& first = m_phys.front()->GetProfile();
        const RatProfile& added = phy->GetProfile();
        if (first.frequencyMhz != added.frequencyMhz || first.bitRate != added.bitRate ||
            first.spreadingFactor != added.spreadingFactor)
        {
            Reject("a '",
                   added.name,
                   "' radio at ",
                   added.frequencyMhz,
                   " MHz cannot join a channel of '",
                   first.name,
                   "' radios at ",
                   first.frequencyMhz,
                   " MHz: they must share frequency and modulation");
        }
    }
    m_phys.push_back(phy);
    NotifyFilterChanged();
    return m_phys.size() - 1;
}

void
RatChannel::NotifyFilterChanged()
{
    m_filtersChanged = true;
}

RatPath
RatChannel::GetPath(uint32_t from, uint32_t to)
{
    if (!m_loss)
    {
        Reject("a RatChannel has no loss model; call SetPropagationLossModel()");
    }
    const auto& a = m_phys[from]->GetMobility();
    const auto& b = m_phys[to]->GetMobility();
    const double power = m_phys[from]->GetProfile().txPowerDbm;
    return {to, power - m_loss->CalcRxPower(power, a, b), m_delay->GetDelay(a, b)};
}

RatPath
RatChannel::GetPath(RatSignal& signal, uint32_t receiver)
{
    auto [known, isNew] = signal.paths.try_emplace(receiver);
    if (isNew)
    {
        known->second = GetPath(signal.sender, receiver);
    }
    return known->second;
}

bool
RatChannel::IsWithinBudget(uint32_t from, const RatPath& path) const
{
    return path.lossDb <=
           m_phys[from]->GetProfile().txPowerDbm - m_phys[path.to]->GetProfile().sensitivityDbm;
}

bool
RatChannel::HasLink(uint32_t from, uint32_t to)
{
    return from != to && IsWithinBudget(from, GetPath(from, to));
}

std::vector<RatPath>
RatChannel::GetLinks(uint32_t from)
{
    std::vector<RatPath> links;
    for (uint32_t to = 0; to < m_phys.size(); ++to)
    {
        if (to != from)
        {
            if (const RatPath path = GetPath(from, to); IsWithinBudget(from, path))
            {
                links.push_back(path);
            }
        }
    }
    return links;
}

Ptr<RatSignal>
RatChannel::Transmit(uint32_t sender, const RatFrame& frame, Time airtime)
{
    NS_LOG_FUNCTION(this << sender << frame.header << airtime);
    auto transmission = Create<RatTransmission>();
    auto signal = Create<RatSignal>();
    signal->sender = sender;
    signal->powerDbm = m_phys[sender]->GetProfile().txPowerDbm;
    signal->start = Simulator::Now();
    signal->end = signal->start + airtime;
    transmission->frame = frame;
    transmission->signal = signal;
    Register(transmission);
    if (!(frame.header.destination.IsGroup() ? DeliverToAll(transmission)
                                             : DeliverToAddressee(transmission)))
    {
        m_phys[sender]->NotifyDrop(frame, RatDrop::OUT_OF_RANGE);
    }
    return signal;
}

void
RatChannel::Register(const Ptr<RatTransmission>& transmission)
{
    const Time ended = Simulator::Now() - m_longestDelay;
    // Carrier sense looks back one slot.
    const Time forgotten = ended - m_phys[transmission->signal->sender]->GetProfile().slot;
    m_inAir.erase(std::remove_if(m_inAir.begin(),
                                 m_inAir.end(),
                                 [&](const auto& old) { return old->signal->end < forgotten; }),
                  m_inAir.end());
    for (const auto& other : m_inAir)
    {
        if (other->signal->end > ended)
        {
            other->rivals.push_back(transmission->signal);
            transmission->rivals.push_back(other->signal);
        }
    }
    m_inAir.push_back(transmission);
}

void
RatChannel::Deliver(const Ptr<RatTransmission>& transmission, const RatPath& path)
{
    const RatSignal& signal = *transmission->signal;
    m_longestDelay = Max(m_longestDelay, path.delay);
    RatPhy* phy = PeekPointer(m_phys[path.to]);
    Simulator::ScheduleWithContext(phy->GetNodeId(),
                                   signal.end - signal.start + path.delay,
                                   &RatPhy::EndReception,
                                   phy,
                                   transmission,
                                   path);
}

bool
RatChannel::DeliverToAll(const Ptr<RatTransmission>& transmission)
{
    RatSignal& signal = *transmission->signal;
    bool inRange = false;
    for (uint32_t to = 0; to < m_phys.size(); ++to)
    {
        if (to == signal.sender)
        {
            continue;
        }
        if (const RatPath path = GetPath(signal, to); IsWithinBudget(signal.sender, path))
        {
            inRange = true;
            if (m_phys[to]->IsOn())
            {
                Deliver(transmission, path);
            }
        }
    }
    return inRange;
}

bool
RatChannel::DeliverToAddressee(const Ptr<RatTransmission>& transmission)
{
    if (m_filtersChanged)
    {
        m_filtersChanged = false;
        m_byAddress.clear();
        m_promiscuous.clear();
        for (uint32_t i = 0; i < m_phys.size(); ++i)
        {
            m_byAddress.emplace(m_phys[i]->GetAddress(), i);
            if (m_phys[i]->IsPromiscuous())
            {
                m_promiscuous.push_back(i);
            }
        }
    }
    RatSignal& signal = *transmission->signal;
    auto reach = [&](uint32_t to) {
        if (to == signal.sender)
        {
            return false;
        }
        const RatPath path = GetPath(signal, to);
        const bool inRange = IsWithinBudget(signal.sender, path);
        if (inRange)
        {
            Deliver(transmission, path);
        }
        return inRange;
    };
    const Mac48Address destination = transmission->frame.header.destination;
    bool inRange = false;
    for (auto [match, end] = m_byAddress.equal_range(destination); match != end; ++match)
    {
        inRange = reach(match->second) || inRange;
    }
    for (uint32_t to : m_promiscuous)
    {
        if (m_phys[to]->IsOn() && m_phys[to]->GetAddress() != destination)
        {
            reach(to);
        }
    }
    return inRange;
}

RatChannel::Arrival
RatChannel::GetArrival(RatSignal& signal, uint32_t receiver)
{
    const RatPath path = GetPath(signal, receiver);
    return {signal.start + path.delay, signal.end + path.delay, signal.powerDbm - path.lossDb};
}

bool
RatChannel::IsBusy(uint32_t listener, Time since)
{
    const Time now = Simulator::Now();
    return std::any_of(m_inAir.begin(), m_inAir.end(), [&](const auto& transmission) {
        RatSignal& signal = *transmission->signal;
        if (signal.end + m_longestDelay <= since)
        {
            return false;
        }
        if (signal.sender == listener)
        {
            return signal.end > since;
        }
        const RatPath path = GetPath(signal, listener);
        return IsWithinBudget(signal.sender, path) && signal.start + path.delay <= now &&
               signal.end + path.delay > since;
    });
}

} // namespace ns3
