// SPDX-License-Identifier: GPL-2.0-only

#include "support/simulation-test.h"

#include "ns3/pair-shadowing-loss-model.h"
#include "ns3/rng-seed-manager.h"

namespace ns3::test
{

namespace
{

class Shadowing : public SimulationTest
{
  protected:
    static Ptr<PropagationLossModel> Make(int64_t stream)
    {
        auto model = CreateObject<PairShadowingLossModel>();
        model->AssignStreams(stream);
        return model;
    }

    double Get(const Ptr<PropagationLossModel>& model, uint32_t a, uint32_t b) const
    {
        return model->CalcRxPower(0,
                                  m_nodes.Get(a)->GetObject<MobilityModel>(),
                                  m_nodes.Get(b)->GetObject<MobilityModel>());
    }

    NodeContainer m_nodes = PlaceNodes(std::vector<Vector>(300));
};

} // namespace

TEST_F(Shadowing, IsReciprocalAndIndependentOfTheOrderOfQuestions)
{
    const auto first = Make(5);
    const auto second = Make(5);
    const double value = Get(first, 3, 7);
    Get(second, 1, 2);
    m_nodes.Get(3)->GetObject<MobilityModel>()->SetPosition({50, 0, 0});
    EXPECT_EQ(Get(second, 7, 3), value);
    EXPECT_EQ(Get(first, 3, 7), value);
}

TEST_F(Shadowing, DependsOnSeedRunStreamAndPair)
{
    const double value = Get(Make(5), 3, 7);
    EXPECT_NE(Get(Make(5), 3, 8), value);
    EXPECT_NE(Get(Make(6), 3, 7), value);
    RngSeedManager::SetRun(2);
    EXPECT_NE(Get(Make(5), 3, 7), value);
    RngSeedManager::SetRun(1);
    RngSeedManager::SetSeed(2);
    EXPECT_NE(Get(Make(5), 3, 7), value);
}

TEST_F(Shadowing, IsGaussianAndUncorrelated)
{
    const auto model = Make(0);
    const auto otherRat = Make(1);
    double count = 0;
    double sum = 0;
    double squares = 0;
    double beyondTwoSigma = 0;
    double acrossRats = 0;
    double acrossPairs = 0;
    for (uint32_t a = 1; a < m_nodes.GetN(); ++a)
    {
        for (uint32_t b = 1; b < a; ++b)
        {
            const double z = Get(model, a, b) / 7;
            ++count;
            sum += z;
            squares += z * z;
            beyondTwoSigma += z > 2 ? 1 : 0;
            acrossRats += z * Get(otherRat, a, b) / 7;
            acrossPairs += z * Get(model, a, b - 1) / 7;
        }
    }
    const double fourErrors = 4 / std::sqrt(count);
    EXPECT_NEAR(sum / count, 0, fourErrors);
    EXPECT_NEAR(squares / count, 1, fourErrors * std::sqrt(2));
    EXPECT_NEAR(beyondTwoSigma / count, 0.02275, fourErrors * 0.15);
    EXPECT_NEAR(acrossRats / count, 0, fourErrors);
    EXPECT_NEAR(acrossPairs / count, 0, fourErrors);
}

} // namespace ns3::test
