// SPDX-License-Identifier: GPL-2.0-only

// One network organises itself. Prints a summary, and writes tables and a picture.

#include "ns3/mesh-consensus-error.h"
#include "ns3/mesh-setup-report.h"

#include <iostream>

using namespace ns3;

int
main(int argc, char* argv[])
{
    MeshScenarioOptions options;
    std::optional<double> duration;
    std::string out = ".";
    StrictCommandLine cmd(__FILE__,
                          "Let one dual-radio network elect its Masters and cluster heads.");
    cmd.AddNumber("duration", "Seconds to simulate; by default until stable", duration, {0, 1e9});
    cmd.AddText("out", "Folder for the files", out);
    options.AddRadiusFlag(cmd);
    options.Parse(cmd, argc, argv);

    const MeshScenario scenario(options);
    MeshSetupReport report(scenario, out);
    MeshSetupRun run(scenario);
    run.Run(duration ? std::optional(Seconds(*duration)) : std::nullopt);

    meshconsensus::Record flags;
    flags.Set("duration_s", duration);
    report.Write(run, flags, std::cout);
    if (run.GetProblem())
    {
        meshconsensus::Reject("the network did not settle: ", *run.GetProblem());
    }
    return 0;
}
