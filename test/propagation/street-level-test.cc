// SPDX-License-Identifier: GPL-2.0-only

#include "support/simulation-test.h"

#include "ns3/double.h"
#include "ns3/mobility-model.h"
#include "ns3/p1411-street-level-loss-model.h"
#include "ns3/string.h"

namespace ns3::test
{

using StreetLevel = SimulationTest;

TEST_F(StreetLevel, AgreesWithTheReferenceImplementation)
{
    const auto rows = ReadReference("p1411-street-level.csv");
    ASSERT_GT(rows.size(), 300U);
    for (const auto& row : rows)
    {
        auto model = CreateObject<P1411StreetLevelLossModel>();
        model->SetAttribute("Frequency", DoubleValue(std::stod(row[0]) * 1e6));
        model->SetAttribute("Environment", StringValue(row[2]));
        model->SetAttribute("LocationPercent", StringValue(row[3]));
        model->SetAttribute("TransitionWidth", StringValue(row[4]));
        EXPECT_NEAR(model->GetLoss(std::stod(row[1])), std::stod(row[5]), 0.01)
            << testing::PrintToString(row);
    }
}

TEST_F(StreetLevel, WorksAsAnNs3LossModelInThreeDimensions)
{
    const auto nodes = PlaceNodes({{0, 0, 0}, {600, 0, 800}});
    const double power = CreateObject<P1411StreetLevelLossModel>()->CalcRxPower(
        10,
        nodes.Get(0)->GetObject<MobilityModel>(),
        nodes.Get(1)->GetObject<MobilityModel>());
    // 1 km, urban, 10 % of locations.
    EXPECT_NEAR(power, 10 - (9.5 + 45 * std::log10(2400) + 6.8 - 7 * 1.281552), 1e-4);
}

TEST_F(StreetLevel, ZeroDistanceCountsAsOneMetre)
{
    EXPECT_NEAR(CreateObject<P1411StreetLevelLossModel>()->GetLoss(0),
                32.45 + 20 * std::log10(2.4) - 7.9,
                0.05);
}

TEST_F(StreetLevel, NoTransitionZoneIsAStep)
{
    auto model = CreateObject<P1411StreetLevelLossModel>();
    model->SetAttribute("TransitionWidth", DoubleValue(0));
    EXPECT_LT(model->GetLoss(276), 90);
    EXPECT_GT(model->GetLoss(276.001), 130);
}

} // namespace ns3::test
