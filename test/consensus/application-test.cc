// SPDX-License-Identifier: GPL-2.0-only

#include "support/simulation-test.h"

#include "ns3/consensus-header.h"
#include "ns3/dual-rat-helper.h"
#include "ns3/mesh-consensus-helper.h"
#include "ns3/mesh-consensus-statistics.h"
#include "ns3/string.h"

namespace ns3::test
{

using namespace meshconsensus;

namespace
{

class App : public SimulationTest
{
  protected:
    void Build(const std::vector<Vector>& positions)
    {
        m_nodes = PlaceNodes(positions);
        m_devices = DualRatHelper().Install(m_nodes);
        m_helper.Install(m_nodes);
        MeshConsensusHelper::AssignStreams(m_nodes, DualRatHelper::AssignStreams(m_devices, 0));
    }

    Ptr<MeshConsensus> Get(uint32_t index) const
    {
        return MeshConsensus::Find(m_nodes.Get(index));
    }

    MeshConsensusHelper m_helper;
    NodeContainer m_nodes;
    DualRatDevices m_devices;
};

void
CountPacket(uint32_t* count,
            Ptr<NetDevice> /* device */,
            Ptr<const Packet> /* packet */,
            uint16_t /* protocol */,
            const Address& /* from */,
            const Address& /* to */,
            NetDevice::PacketType /* type */)
{
    ++*count;
}

} // namespace

TEST_F(App, TheHelperInstallsThePapersRadios)
{
    Build({{}});
    for (auto [rat, mhz, rate, budget, duty] :
         {std::tuple{Rat::SHORT, 2400, 250e3, 105, 1.0}, {Rat::LONG, 868, 50e3, 154, 0.01}})
    {
        const auto radio = DualRatHelper::GetDevice(m_nodes.Get(0), rat);
        EXPECT_EQ(radio, m_devices[rat].Get(0));
        EXPECT_NEAR(radio->GetPhy()->GetProfile().frequencyMhz, mhz, 0.11);
        EXPECT_EQ(radio->GetPhy()->GetProfile().bitRate, rate);
        EXPECT_EQ(radio->GetPhy()->GetProfile().GetLinkBudget(), budget);
        EXPECT_EQ(radio->GetRegulator()->GetDutyCycle(), duty);
    }
}

TEST_F(App, DirectDeliveryPassesTheNodesHandlersByAndChangesNothingElse)
{
    using Change = std::tuple<Time, uint32_t, Status>;
    auto play = [this](uint32_t& seenByNode) {
        std::vector<Change> changes;
        Build({{0, 0, 0}, {100, 0, 0}, {250, 50, 0}, {900, 0, 0}, {1000, 90, 0}, {0, 1200, 0}});
        for (uint32_t i = 0; i < m_nodes.GetN(); ++i)
        {
            Trace<const Status&, const Status&>(
                Get(i),
                "StatusChanged",
                [&changes, i](const Status&, const Status& after) {
                    changes.emplace_back(Simulator::Now(), i, after);
                });
        }
        m_nodes.Get(0)->RegisterProtocolHandler(MakeBoundCallback(&CountPacket, &seenByNode),
                                                0,
                                                nullptr);
        Simulator::Run();
        Simulator::Destroy();
        return changes;
    };
    uint32_t usual = 0;
    uint32_t direct = 0;
    const auto expected = play(usual);
    m_helper.EnableDirectDelivery();
    EXPECT_TRUE(play(direct) == expected);
    EXPECT_GE(expected.size(), 12U);
    EXPECT_GT(usual, 0U);
    EXPECT_EQ(direct, 0U);
}

TEST_F(App, StartAndStopArePowerAndTheTimersAreAttributes)
{
    m_helper.SetAttribute("ChTimer", StringValue("ns3::ConstantRandomVariable[Constant=2]"));
    m_helper.SetAttribute("MasterTimer", StringValue("ns3::ConstantRandomVariable[Constant=3]"));
    Build({{}});
    Get(0)->SetStartTime(Seconds(1));
    Get(0)->SetStopTime(Seconds(9));
    using Step = std::tuple<Time, Role, bool>;
    std::vector<Step> steps;
    Trace<const Status&, const Status&>(Get(0),
                                        "StatusChanged",
                                        [&](const Status&, const Status& after) {
                                            steps.emplace_back(
                                                Simulator::Now(),
                                                after.role,
                                                m_devices.longRange.Get(0)->IsLinkUp());
                                        });
    EXPECT_FALSE(m_devices.shortRange.Get(0)->IsLinkUp());
    Simulator::Run();
    EXPECT_EQ(steps,
              (std::vector<Step>{{Seconds(1), Role::ON, true},
                                 {Seconds(3), Role::UNATTACHED_CH, true},
                                 {Seconds(6), Role::MASTER, true},
                                 {Seconds(9), Role::OFF, false}}));
}

TEST_F(App, TellsRoleHeadMasterParentAndNeighbours)
{
    Build({{0, 0, 0}, {50, 0, 0}, {700, 0, 0}});
    Get(1)->SetStartTime(Seconds(100));
    Get(2)->SetStartTime(Seconds(200));
    Simulator::Run();
    EXPECT_EQ(Get(1)->GetRole(), Role::CM);
    EXPECT_EQ(Get(1)->GetHead(), 0U);
    EXPECT_EQ(Get(1)->GetParent(), 0U);
    EXPECT_EQ(Get(1)->GetMaster(), 2U);
    EXPECT_EQ(Get(2)->GetParent(), MeshConsensus::NO_NODE);
    EXPECT_EQ(Get(0)->GetNeighbours(Rat::SHORT), std::vector<uint32_t>{1});
    EXPECT_EQ(Get(0)->GetNeighbours(Rat::LONG), std::vector<uint32_t>{2});
}

TEST_F(App, ATraceSinkMayPowerTheNodeOff)
{
    Build({{}, {}});
    Trace<const Status&, const Status&>(Get(0),
                                        "StatusChanged",
                                        [this](const Status&, const Status& after) {
                                            if (after.head != NO_NODE)
                                            {
                                                Get(0)->PowerOff();
                                            }
                                        });
    Simulator::Run();
    EXPECT_EQ(Get(0)->GetRole(), Role::OFF);
}

TEST_F(App, TruncatedAndGarbledMessagesAreDroppedAndTraced)
{
    Build({{}, {}});
    Simulator::Run();
    const Status before = Get(1)->GetStatus();
    std::map<MeshConsensus::Drop, int> drops;
    Trace<Ptr<const Packet>, Rat, MeshConsensus::Drop>(
        Get(1),
        "Drop",
        [&](Ptr<const Packet>, Rat, MeshConsensus::Drop reason) { ++drops[reason]; });
    Message old;
    old.status = Status::On();
    auto stale = Create<Packet>();
    stale->AddHeader(MessageHeader(old));
    const auto device = m_devices.shortRange.Get(0);
    for (const auto& packet :
         {stale, stale->CreateFragment(0, 4), Create<Packet>(), Create<Packet>(60)})
    {
        device->Send(packet, device->GetBroadcast(), MeshConsensus::PROTOCOL_NUMBER);
    }
    Simulator::Run();
    EXPECT_EQ(drops[MeshConsensus::Drop::MALFORMED], 3);
    EXPECT_EQ(drops[MeshConsensus::Drop::STALE], 1);
    EXPECT_EQ(Get(1)->GetStatus(), before);
}

TEST_F(App, MisuseIsNamed)
{
    EXPECT_REJECTED(m_helper.Install(PlaceNodes({{}})), "node 0 has no pair of radios");
    EXPECT_REJECTED(DualRatHelper().SetProfile(Rat::LONG, "Morse"), "'Morse'; choose from Paper");
    Build({{}});
    EXPECT_REJECTED(m_helper.Install(m_nodes), "runs MeshConsensus already");
    EXPECT_REJECTED(Get(0)->SetAttribute("Rules", StringValue("Best")), "unknown rules 'Best'");
    m_devices.longRange.Get(0)->SetMtu(20);
    EXPECT_REJECTED(Simulator::Run(), "MTU of at least 80");
}

} // namespace ns3::test
