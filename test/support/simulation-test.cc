// SPDX-License-Identifier: GPL-2.0-only

#include "simulation-test.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/mesh-consensus-text.h"
#include "ns3/rng-seed-manager.h"

#include <fstream>

namespace ns3::test
{

namespace
{

void
Call(const std::function<void()>& action)
{
    action();
}

} // namespace

void
SimulationTest::TearDown()
{
    Simulator::Destroy();
    Config::Reset();
    RngSeedManager::SetSeed(1);
    RngSeedManager::SetRun(1);
}

NodeContainer
PlaceNodes(const std::vector<Vector>& positions)
{
    NodeContainer nodes;
    for (const Vector& position : positions)
    {
        auto mobility = CreateObject<ConstantPositionMobilityModel>();
        mobility->SetPosition(position);
        nodes.Create(1);
        nodes.Get(nodes.GetN() - 1)->AggregateObject(mobility);
    }
    return nodes;
}

void
At(Time time, std::function<void()> action)
{
    Simulator::Schedule(time - Simulator::Now(), &Call, std::move(action));
}

std::vector<std::vector<std::string>>
ReadReference(const std::string& name)
{
    std::ifstream file(TEST_DATA_DIR "/" + name);
    std::vector<std::vector<std::string>> rows;
    std::string line;
    for (std::getline(file, line); std::getline(file, line);)
    {
        rows.push_back(meshconsensus::Split(line, ','));
    }
    return rows;
}

} // namespace ns3::test
