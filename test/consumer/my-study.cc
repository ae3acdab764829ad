// SPDX-License-Identifier: GPL-2.0-only

// A user's own program: the main job, on positions from a file if one is named.

#include "ns3/mesh-consensus-module.h"

#include <iostream>

int
main(int argc, char* argv[])
{
    // [study]
    ns3::MeshScenarioOptions options;
    options.rules = "Resilient";
    if (argc > 1)
    {
        options.sites = ns3::ReadPositions(argv[1]);
    }
    const ns3::MeshScenario scenario(options);
    ns3::MeshSetupRun run(scenario);
    run.Run();
    run.GetMeasures().WriteJson(std::cout);
    // [end]
    return run.GetProblem() ? 1 : 0;
}
