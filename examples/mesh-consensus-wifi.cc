// SPDX-License-Identifier: GPL-2.0-only

// The protocol on someone else's devices: ad hoc Wi-Fi is the short range.

#include "ns3/command-line.h"
#include "ns3/double.h"
#include "ns3/mesh-consensus-helper.h"
#include "ns3/mesh-consensus-observer.h"
#include "ns3/mobility-helper.h"
#include "ns3/rat-helper.h"
#include "ns3/string.h"
#include "ns3/yans-wifi-helper.h"

#include <iostream>

using namespace ns3;

int
main(int argc, char* argv[])
{
    CommandLine(__FILE__).Parse(argc, argv);

    NodeContainer nodes(20);
    MobilityHelper mobility;
    mobility.SetPositionAllocator("ns3::UniformDiscPositionAllocator", "rho", DoubleValue(600));
    mobility.Install(nodes);

    // [devices]
    YansWifiChannelHelper air;
    air.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
    air.AddPropagationLoss("ns3::P1411StreetLevelLossModel", "Frequency", DoubleValue(2.412e9));
    YansWifiPhyHelper phy;
    phy.SetChannel(air.Create());
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211b);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 StringValue("DsssRate1Mbps"),
                                 "ControlMode",
                                 StringValue("DsssRate1Mbps"));

    const NetDeviceContainer shortRange = wifi.Install(phy, mac, nodes);
    const NetDeviceContainer longRange =
        RatHelper(RatProfile::Find(Rat::LONG, "Paper")).Install(nodes);
    MeshConsensusHelper().Install(shortRange, longRange);
    // [end]

    Simulator::Stop(Minutes(2));
    Simulator::Run();

    const MeshConsensusObserver network(nodes);
    const auto violation = network.FindViolation();
    std::cout << network.Count(MeshConsensus::Role::MASTER) << " Masters, "
              << network.Count(MeshConsensus::Role::CH) << " cluster heads, "
              << network.Count(MeshConsensus::Role::CM)
              << " members: " << violation.value_or("valid") << '\n';
    Simulator::Destroy();
    return violation ? 1 : 0;
}
