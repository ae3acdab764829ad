// SPDX-License-Identifier: GPL-2.0-only

#include "rat-airtime-meter.h"

#include "ns3/simulator.h"

namespace ns3
{

RatAirtimeMeter::RatAirtimeMeter(const NetDeviceContainer& devices)
    : m_histories(devices.GetN())
{
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        if (auto radio = DynamicCast<RatNetDevice>(devices.Get(i)))
        {
            m_histories[i].meter = this;
            m_histories[i].window = radio->GetRegulator()->GetWindow();
            radio->GetPhy()->TraceConnectWithoutContext(
                "TxBegin",
                MakeCallback(&History::Add, &m_histories[i]));
        }
    }
}

Time
RatAirtimeMeter::GetTotal() const
{
    return m_total;
}

double
RatAirtimeMeter::GetPeakDuty() const
{
    return m_peakDuty;
}

void
RatAirtimeMeter::History::Add(const RatFrame& /* frame */, Time airtime)
{
    const Time end = Simulator::Now() + airtime;
    if (frames.full())
    {
        frames.set_capacity(2 * frames.capacity() + 8);
    }
    frames.push_back({Simulator::Now(), end});
    total += airtime;
    // The fullest window is one that ends with a frame.
    const Time windowStart = end - window;
    for (; frames.front().second <= windowStart; frames.pop_front())
    {
        total -= frames.front().second - frames.front().first;
    }
    const Time inWindow = total - Max(windowStart - frames.front().first, Time());
    meter->m_peakDuty = std::max(meter->m_peakDuty, inWindow.GetDouble() / window.GetDouble());
    meter->m_total += airtime;
}

} // namespace ns3
