// SPDX-License-Identifier: GPL-2.0-only

// mesh-consensus-vs-olsr with one more side: how to add a protocol of your own.

#include "ns3/aodv-helper.h"
#include "ns3/mesh-comparison.h"

#include <iostream>

using namespace ns3;

int
main(int argc, char* argv[])
{
    StrictCommandLine cmd(__FILE__, "Compare routing over the hierarchy with OLSR and AODV.");
    // [side]
    MeshComparison comparison;
    comparison.Add("aodv", [](const MeshScenarioOptions&) {
        auto assignStreams = [](Ptr<Node> node, int64_t stream) {
            AodvHelper().AssignStreams(node, stream);
        };
        ComparedProtocol side{std::make_shared<AodvHelper>(), assignStreams};
        side.radios = {true, false}; // the short range only
        return side;
    });
    // [end]
    comparison.Parse(cmd, argc, argv);
    const std::string crashes = comparison.Run(std::cout);
    std::cerr << crashes;
    return crashes.empty() ? 0 : 1;
}
