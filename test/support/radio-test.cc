// SPDX-License-Identifier: GPL-2.0-only

#include "radio-test.h"

namespace ns3::test
{

void
RadioTest::Build(uint32_t count, double lossDb, double spacing)
{
    std::vector<Vector> positions(count);
    for (uint32_t i = 0; i < count; ++i)
    {
        positions[i].x = i * spacing;
    }
    m_nodes = PlaceNodes(positions);
    m_loss = CreateObject<MatrixPropagationLossModel>();
    m_loss->SetDefaultLoss(lossDb);
    auto channel = CreateObject<RatChannel>();
    channel->SetPropagationLossModel(m_loss);
    m_helper.SetChannel(channel);
    m_devices = m_helper.Install(m_nodes);
    RatHelper::AssignStreams(m_devices, 0);
    m_logs.resize(count);
    for (uint32_t i = 0; i < count; ++i)
    {
        using Payload = Ptr<const Packet>;
        Log* log = &m_logs[i];
        const auto mac = Radio(i)->GetMac();
        Trace<const RatFrame&, Time>(
            Radio(i)->GetPhy(),
            "TxBegin",
            [this, i](const RatFrame& frame, Time airtime) {
                m_air.push_back({i, Simulator::Now(), airtime, frame.header});
            });
        Trace<const RatFrame&, RatDrop>(
            Radio(i)->GetPhy(),
            "Drop",
            [log](const RatFrame&, RatDrop reason) { ++log->phyDrops[reason]; });
        Trace<Payload>(mac, "Offered", [log](Payload) { ++log->offered; });
        Trace<Payload>(mac, "Sent", [log](Payload) { ++log->sent; });
        Trace<Payload>(mac, "Received", [log](Payload) {
            log->received.push_back(Simulator::Now());
        });
        for (const char* name : {"TxDrop", "RxDrop"})
        {
            Trace<Payload, RatDrop>(mac, name, [log](Payload, RatDrop reason) {
                ++log->macDrops[reason];
            });
        }
    }
}

void
RadioTest::SetLoss(uint32_t a, uint32_t b, double lossDb, bool symmetric)
{
    m_loss->SetLoss(m_nodes.Get(a)->GetObject<MobilityModel>(),
                    m_nodes.Get(b)->GetObject<MobilityModel>(),
                    lossDb,
                    symmetric);
}

void
RadioTest::SendAt(Time time, uint32_t from, uint32_t to, uint32_t bytes)
{
    constexpr uint16_t experimental = 0x88b6;
    At(time, [this, from, to, bytes] {
        Radio(from)->Send(Create<Packet>(bytes),
                          to == ALL ? Radio(from)->GetBroadcast() : Radio(to)->GetAddress(),
                          experimental);
    });
}

Ptr<RatNetDevice>
RadioTest::Radio(uint32_t index) const
{
    return DynamicCast<RatNetDevice>(m_devices.Get(index));
}

} // namespace ns3::test
