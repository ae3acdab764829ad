// SPDX-License-Identifier: GPL-2.0-only

// The suite for ns-3's test.py. It needs no GoogleTest, and shows that the module works in this
// tree. The thorough tests are in the folders beside it.

#include "ns3/mesh-setup-run.h"
#include "ns3/p1411-street-level-loss-model.h"
#include "ns3/test.h"

namespace ns3
{

namespace
{

class LossTestCase : public TestCase
{
  public:
    LossTestCase()
        : TestCase("P.1411 gives the paper's line-of-sight distance")
    {
    }

  private:
    void DoRun() override
    {
        NS_TEST_ASSERT_MSG_EQ_TOL(CreateObject<P1411StreetLevelLossModel>()->GetLosDistance(),
                                  276,
                                  1e-9,
                                  "at 10 % of locations");
    }
};

class SetupTestCase : public TestCase
{
  public:
    SetupTestCase(const std::string& rules, int radius)
        : TestCase(rules + " rules settle within " + std::to_string(radius) + " m")
    {
        m_options.rules = rules;
        m_options.radius = radius;
    }

  private:
    void DoRun() override
    {
        const MeshScenario scenario(m_options);
        MeshSetupRun run(scenario);
        run.Run();
        NS_TEST_ASSERT_MSG_EQ(run.GetProblem().value_or(""), "", "the end state must be valid");
        NS_TEST_ASSERT_MSG_GT(run.GetStatistics().Count(MeshConsensus::Role::MASTER),
                              0,
                              "someone must be Master");
    }

    MeshScenarioOptions m_options;
};

class MeshConsensusTestSuite : public TestSuite
{
  public:
    MeshConsensusTestSuite()
        : TestSuite("mesh-consensus")
    {
        AddTestCase(new LossTestCase);
        for (int radius : {500, 1000, 2000})
        {
            AddTestCase(new SetupTestCase("Paper", radius));
            AddTestCase(new SetupTestCase("Resilient", radius));
        }
    }
};

MeshConsensusTestSuite g_meshConsensusTestSuite;

} // namespace

} // namespace ns3
