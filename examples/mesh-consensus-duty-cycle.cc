// SPDX-License-Identifier: GPL-2.0-only

// One sender that always has another packet: how much the duty-cycle law lets through.

#include "ns3/mesh-consensus-error.h"
#include "ns3/mesh-consensus-output-folder.h"
#include "ns3/mesh-consensus-provenance.h"
#include "ns3/mobility-helper.h"
#include "ns3/rat-airtime-meter.h"
#include "ns3/rat-frame-log.h"
#include "ns3/rat-helper.h"
#include "ns3/strict-command-line.h"
#include "ns3/string.h"

#include <iostream>

using namespace ns3;
using namespace ns3::meshconsensus;

namespace
{

void
SendAnother(NetDevice* sender, Ptr<const Packet> previous)
{
    sender->Send(Create<Packet>(previous->GetSize()), sender->GetBroadcast(), 0x88b6);
}

void
RefuseDrop(Ptr<const Packet> packet, RatDrop reason)
{
    Reject("--packetSize=",
           packet->GetSize(),
           " is not allowed; a packet must fit ",
           reason == RatDrop::TOO_LARGE ? "the radio's MTU" : "one window's duty budget");
}

} // namespace

int
main(int argc, char* argv[])
{
    std::string radio = "Paper";
    std::string policy = "SlidingWindow";
    std::string out = ".";
    std::optional<double> frequency;
    std::optional<double> bandwidth;
    std::optional<double> power;
    double duration = 3 * 3600;
    uint32_t packetSize = 50;
    StrictCommandLine cmd(__FILE__, "Saturate one long-range radio, and measure its duty cycle.");
    cmd.AddChoice("longRange", "Radio", radio, RatProfile::GetNames(Rat::LONG));
    cmd.AddNumber("frequencyMhz", "Centre of the channel; by default 868.1", frequency, {1, 1e6});
    cmd.AddNumber("bandwidthKhz",
                  "Width of the channel; by default the radio's",
                  bandwidth,
                  {0.1, 1e6});
    cmd.AddNumber("txPowerDbm", "Radiated power; by default 14", power, {-100, 100});
    cmd.AddNumber("duration", "Seconds to simulate", duration, {0, 1e7});
    cmd.AddCount("packetSize", "Bytes of payload", packetSize, {1, 65535});
    cmd.AddChoice("policy",
                  "How the budget may be spent",
                  policy,
                  {"SlidingWindow", "OffTime", "None"});
    cmd.AddText("out", "Folder for the files", out);
    cmd.Parse(argc, argv);

    RatProfile profile = RatProfile::Find(Rat::LONG, radio);
    profile.frequencyMhz = frequency.value_or(profile.frequencyMhz);
    profile.bandwidthKhz = bandwidth.value_or(profile.bandwidthKhz);
    profile.txPowerDbm = power.value_or(profile.txPowerDbm);
    const RatSubBand band = RatBandPlan::Europe().Find(profile);
    const OutputFolder folder(out, {"frames.csv", "summary.json"});

    const NodeContainer nodes(2);
    MobilityHelper().Install(nodes);
    RatHelper helper(profile);
    if (cmd.WasGiven("policy"))
    {
        helper.SetRegulatorAttribute("Policy", StringValue(policy));
    }
    const NetDeviceContainer devices = helper.Install(nodes);
    const auto sender = DynamicCast<RatNetDevice>(devices.Get(0));
    sender->GetMac()->TraceConnectWithoutContext(
        "Sent",
        MakeBoundCallback(&SendAnother, PeekPointer(devices.Get(0))));
    sender->GetMac()->TraceConnectWithoutContext("TxDrop", MakeCallback(&RefuseDrop));
    RatAirtimeMeter meter(devices);
    RatFrameLog frames;
    frames.Add(devices, Rat::LONG);

    SendAnother(PeekPointer(sender), Create<Packet>(packetSize));
    Simulator::Stop(Seconds(duration));
    Simulator::Run();

    StringValue usedPolicy;
    sender->GetRegulator()->GetAttribute("Policy", usedPolicy);
    Record summary;
    summary.Set("airtime_long_s", meter.GetTotal().GetSeconds());
    summary.Set("peak_duty_long", meter.GetPeakDuty());
    summary.Set("duty_limit", band.dutyCycle);
    summary.Set("long_range", radio);
    summary.Set("frequency_mhz", profile.frequencyMhz);
    summary.Set("bandwidth_khz", profile.bandwidthKhz);
    summary.Set("packet_bytes", packetSize);
    summary.Set("policy", usedPolicy.Get());
    summary.Set("duration_s", duration);
    summary.Append(DescribeProvenance());
    folder.Write({{"frames.csv", [&](std::ostream& file) { frames.WriteCsv(file); }},
                  {"summary.json", [&](std::ostream& file) { summary.WriteJson(file); }}});
    std::cout << "Sub-band        " << band.lowMhz << "-" << band.highMhz << " MHz, limit "
              << 100 * band.dutyCycle << " %\n"
              << "Policy          " << usedPolicy.Get() << '\n'
              << "Airtime         " << meter.GetTotal().GetSeconds() << " s in " << duration
              << " s\n"
              << "Fullest window  " << 100 * meter.GetPeakDuty() << " %\n"
              << "Wrote frames.csv, summary.json to '" << out << "'\n";
    Simulator::Destroy();
    return 0;
}
