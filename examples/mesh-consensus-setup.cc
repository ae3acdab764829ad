// SPDX-License-Identifier: GPL-2.0-only

// One network organises itself. Prints a summary, and writes tables and a picture.

#include "ns3/mesh-setup-report.h"

#include <iostream>

using namespace ns3;

int
main(int argc, char* argv[])
{
    MeshScenarioOptions options;
    std::optional<double> duration;
    std::string out = ".";
    bool pcap = false;
    StrictCommandLine cmd(__FILE__,
                          "Let one dual-radio network elect its Masters and cluster heads.");
    cmd.AddNumber("duration", "Seconds to simulate; by default until stable", duration, {0, 1e9});
    cmd.AddText("out", "Folder for the files", out);
    cmd.AddValue("pcap", "Capture the frames of each radio", pcap);
    options.AddRadiusFlag(cmd);
    options.Parse(cmd, argc, argv);

    const MeshScenario scenario(options);
    MeshSetupReport report(scenario, out);
    if (pcap)
    {
        report.EnablePcap();
    }
    MeshSetupRun run(scenario);
    run.Run(duration ? std::optional(Seconds(*duration)) : std::nullopt);

    meshconsensus::Record flags;
    flags.Set("duration_s", duration);
    report.Write(run, flags, std::cout);
    if (run.GetProblem())
    {
        std::cerr << "error: the network did not settle: " << *run.GetProblem() << '\n';
        return 1;
    }
    return 0;
}
