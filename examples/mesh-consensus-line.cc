// SPDX-License-Identifier: GPL-2.0-only

// Section III of the paper: what a second RAT gains on a line of four nodes.

#include "ns3/four-node-line-report.h"
#include "ns3/strict-command-line.h"

#include <iostream>

using namespace ns3;

int
main(int argc, char* argv[])
{
    // The steps are fine where the short range ends.
    std::vector<double> spacings{140, 170, 200, 230, 260, 276, 278, 280, 282,
                                 284, 286, 290, 296, 350, 400, 450, 500, 550,
                                 600, 650, 700, 750, 800, 850, 900, 950, 1000};
    uint32_t trials = 2000;
    std::string out = ".";
    StrictCommandLine cmd(__FILE__, "Reliability and latency of a line of four nodes.");
    cmd.AddNumbers("spacing", "Distances between adjacent nodes, in metres", spacings, {1, 1e5});
    cmd.AddCount("trials",
                 "Floods over the devices that check each value; 0 for none",
                 trials,
                 {0, 1e7});
    cmd.AddText("out", "Folder for the files", out);
    cmd.Parse(argc, argv);
    meshconsensus::ReportLine(spacings, trials, out, std::cout);
    return 0;
}
