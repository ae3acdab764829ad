// SPDX-License-Identifier: GPL-2.0-only

// Prints the P.1411 street-level loss against distance as CSV, with the chance of an outage.

#include "ns3/double.h"
#include "ns3/gaussian-tail.h"
#include "ns3/mesh-consensus-text.h"
#include "ns3/p1411-street-level-loss-model.h"
#include "ns3/pair-shadowing-loss-model.h"
#include "ns3/strict-command-line.h"
#include "ns3/string.h"

#include <iostream>

using namespace ns3;
using namespace ns3::meshconsensus;

int
main(int argc, char* argv[])
{
    double frequencyMhz = 2400;
    std::vector<double> distances{10, 50, 100, 200, 276, 286, 296, 500, 1000, 2000, 3000};
    std::string environment = "Urban";
    double locationPercent = 10;
    double transitionWidth = 20;
    std::optional<double> budget;
    double sigma = 7;
    StrictCommandLine cmd(__FILE__, "Print the loss of ITU-R P.1411 section 4.3.1 as CSV.");
    cmd.AddNumber("frequencyMhz", "Carrier frequency in MHz", frequencyMhz, {1, 1e6});
    cmd.AddNumbers("distance", "Distances in metres", distances, {0, 1e7});
    cmd.AddChoice("environment", "Surroundings", environment, {"Suburban", "Urban", "DenseUrban"});
    cmd.AddNumber("locationPercent",
                  "Share of locations with less loss, in %",
                  locationPercent,
                  {0.1, 99.9});
    cmd.AddNumber("transitionWidth",
                  "Metres between line of sight and none",
                  transitionWidth,
                  {0, 1e4});
    cmd.AddNumber("budgetDb",
                  "Link budget; by default 154 below 1 GHz, else 105",
                  budget,
                  {0, 300});
    cmd.AddNumber("sigmaDb", "Deviation of the shadowing, for the outage", sigma, {0.01, 100});
    cmd.Parse(argc, argv);
    RejectChangedDefault(PairShadowingLossModel::GetTypeId(), "Sigma", "--sigmaDb");

    auto model = CreateObject<P1411StreetLevelLossModel>();
    // A flag that is left out must not override --ns3::P1411StreetLevelLossModel::...
    auto apply = [&](const char* flag, const char* attribute, const AttributeValue& value) {
        if (cmd.WasGiven(flag))
        {
            model->SetAttribute(attribute, value);
        }
    };
    apply("frequencyMhz", "Frequency", DoubleValue(frequencyMhz * 1e6));
    apply("environment", "Environment", StringValue(environment));
    apply("locationPercent", "LocationPercent", DoubleValue(locationPercent));
    apply("transitionWidth", "TransitionWidth", DoubleValue(transitionWidth));
    const double budgetDb = budget.value_or(model->GetFrequencyMhz() < 1000 ? 154 : 105);

    std::string table = "distance_m,loss_db,budget_db,outage_probability\n";
    for (double distance : distances)
    {
        const double loss = model->GetLoss(distance);
        table += FormatNumber(distance) + ',' + FormatFixed(loss, 6) + ',' +
                 FormatNumber(budgetDb) + ',' +
                 FormatNumber(GaussianTail((budgetDb - loss) / sigma)) + '\n';
    }
    std::cout << table;
    return 0;
}
