// SPDX-License-Identifier: GPL-2.0-only

// The paper's Monte Carlo: many networks at each radius, with confidence intervals.

#include "ns3/mesh-campaign.h"
#include "ns3/mesh-consensus-error.h"

#include <iostream>

using namespace ns3;

int
main(int argc, char* argv[])
{
    StrictCommandLine cmd(__FILE__, "Repeat mesh-consensus-setup over runs and radii.");
    MeshCampaign campaign;
    campaign.Parse(cmd, argc, argv);
    const std::string failures = campaign.Run(std::cout);
    if (!failures.empty())
    {
        meshconsensus::Reject(failures);
    }
    return 0;
}
