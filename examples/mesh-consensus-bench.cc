// SPDX-License-Identifier: GPL-2.0-only

// Speed and memory: a frame beside ns-3's lr-wpan, a campaign, and whole set-ups of large networks.

#include "ns3/lr-wpan-helper.h"
#include "ns3/lr-wpan-net-device.h"
#include "ns3/mesh-benchmark.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/single-model-spectrum-channel.h"
#include "ns3/strict-command-line.h"

#include <cstdio>

// From ns-3.42 on, lr-wpan's classes are in this namespace.
namespace ns3::lrwpan
{
} // namespace ns3::lrwpan

using namespace ns3;
using namespace ns3::lrwpan;
using namespace ns3::meshconsensus;

namespace
{

void
CountFrame(uint64_t* counter, McpsDataIndicationParams /* params */, Ptr<Packet> /* packet */)
{
    ++*counter;
}

NetDeviceContainer
InstallLrWpan(const NodeContainer& nodes, Ptr<PropagationLossModel> loss)
{
    auto channel = CreateObject<SingleModelSpectrumChannel>();
    channel->AddPropagationLossModel(loss);
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
    NetDeviceContainer devices;
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        auto device = CreateObject<LrWpanNetDevice>();
        device->SetChannel(channel);
        nodes.Get(i)->AddDevice(device);
        device->GetMac()->SetShortAddress(Mac16Address::Allocate());
        device->GetPhy()->SetMobility(nodes.Get(i)->GetObject<MobilityModel>());
        devices.Add(device);
    }
    return devices;
}

BenchedDevice
GetLrWpan()
{
    return {InstallLrWpan,
            [](Ptr<NetDevice> device, Ptr<Packet> packet) {
                McpsDataRequestParams request;
                request.m_dstAddr = Mac16Address("ff:ff");
                request.m_dstPanId = 0xffff;
                StaticCast<LrWpanNetDevice>(device)->GetMac()->McpsDataRequest(request, packet);
            },
            [](Ptr<NetDevice> device, uint64_t* counter) {
                StaticCast<LrWpanNetDevice>(device)->GetMac()->SetMcpsDataIndicationCallback(
                    MakeBoundCallback(&CountFrame, counter));
            }};
}

} // namespace

int
main(int argc, char* argv[])
{
    std::vector<double> frameNodes{50, 500, 5000};
    std::vector<double> setupNodes{1000, 10000};
    double seconds = 2;
    uint32_t runs = 600;
    StrictCommandLine cmd(__FILE__,
                          "Measure speed and memory. Use a release build on an idle machine.");
    cmd.AddNumbers("frameNodes", "Network sizes for the cost of a frame", frameNodes, {2, 60000});
    cmd.AddNumber("seconds", "Wall time for each device at each size", seconds, {0.001, 3600});
    cmd.AddCount("runs", "Runs of the timed campaigns", runs, {1, 1e6});
    cmd.AddNumbers("setupNodes",
                   "Network sizes for whole set-ups; 100000 takes minutes",
                   setupNodes,
                   {1, 1e6});
    cmd.Parse(argc, argv);
    std::setvbuf(stdout, nullptr, _IOLBF, 0);

    // These come first, while this process is small: the workers start as copies of it.
    std::puts("Set-up under the Resilient rules, 50 nodes to a disc of 1000 m\n   nodes   wall_s  "
              "peak_MB  simulated_s  Masters  valid");
    for (double nodes : setupNodes)
    {
        auto get = [record = MeasureSetup(static_cast<uint32_t>(nodes))](const char* name) {
            return record.GetNumber(name).value_or(0);
        };
        std::printf("%8.0f %8.2f %8.0f %12.1f %8.0f %6s\n",
                    get("nodes"),
                    get("wall_s"),
                    get("peak_mb"),
                    get("setup_s"),
                    get("masters"),
                    get("converged") != 0 ? "yes" : "NO");
    }

    const double alone = MeasureCampaign(runs, 1);
    const double paired = MeasureCampaign(runs, 2);
    std::printf("\nCampaign at 1000 m: %.0f runs/s on one job, %.0f on two (%.2f times)\n",
                alone,
                paired,
                paired / alone);

    std::puts("\nA 50-byte broadcast      ours            lr-wpan      times   floor  ours/\n   "
              "nodes       us  receivers       us  receivers  cheaper      us  floor");
    for (double nodes : frameNodes)
    {
        const FrameCost ours = MeasureFrames(GetOwnDevice(), static_cast<uint32_t>(nodes), seconds);
        const FrameCost theirs = MeasureFrames(GetLrWpan(), static_cast<uint32_t>(nodes), seconds);
        const double floor = MeasureFloor(ours.receivers);
        std::printf("%8.0f %8.2f %10.1f %8.0f %10.1f %8.0f %7.2f %6.1f\n",
                    nodes,
                    ours.microseconds,
                    ours.receivers,
                    theirs.microseconds,
                    theirs.receivers,
                    theirs.microseconds / ours.microseconds,
                    floor,
                    ours.microseconds / floor);
    }
    return 0;
}
