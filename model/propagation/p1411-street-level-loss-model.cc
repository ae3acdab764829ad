// SPDX-License-Identifier: GPL-2.0-only

#include "p1411-street-level-loss-model.h"

#include "gaussian-tail.h"

#include "ns3/double.h"
#include "ns3/mesh-consensus-compat.h"

#include <cmath>

namespace ns3
{

using namespace meshconsensus;

NS_OBJECT_ENSURE_REGISTERED(P1411StreetLevelLossModel);

TypeId
P1411StreetLevelLossModel::GetTypeId()
{
    using Model = P1411StreetLevelLossModel;
    static TypeId tid =
        TypeId("ns3::P1411StreetLevelLossModel")
            .SetParent<P1411LossModel>()
            .SetGroupName("MeshConsensus")
            .AddConstructor<Model>()
            .AddAttribute(
                "Environment",
                "The surroundings.",
                EnumValue(URBAN),
                EnumAccessor(&Model::m_environment),
                MakeEnumChecker(SUBURBAN, "Suburban", URBAN, "Urban", DENSE_URBAN, "DenseUrban"))
            .AddAttribute(
                "LocationPercent",
                "Percentage of locations at which the loss is not exceeded.",
                DoubleValue(10),
                MakeDoubleAccessor(&Model::SetLocationPercent, &Model::GetLocationPercent),
                MakeDoubleChecker<double>(0.1, 99.9))
            .AddAttribute("TransitionWidth",
                          "Width in metres of the zone between line of sight and none.",
                          DoubleValue(20),
                          MakeDoubleAccessor(&Model::m_transitionWidth),
                          MakeDoubleChecker<double>(0));
    return tid;
}

void
P1411StreetLevelLossModel::SetLocationPercent(double percent)
{
    constexpr double sigma = 7;
    const double p = percent / 100;
    const double lgP = std::log10(p);
    m_locationPercent = percent;
    m_losCorrection = 1.5624 * sigma * (std::sqrt(-2 * std::log1p(-p)) - 1.1774);
    m_nlosCorrection = sigma * GaussianQuantile(p);
    m_losDistance = percent < 45 ? 212 * lgP * lgP - 64 * lgP : 79.2 - 70 * p;
}

double
P1411StreetLevelLossModel::GetLocationPercent() const
{
    return m_locationPercent;
}

double
P1411StreetLevelLossModel::GetLosDistance() const
{
    return m_losDistance;
}

double
P1411StreetLevelLossModel::GetLosLoss(double distance) const
{
    return 32.45 + 20 * std::log10(GetFrequencyMhz() * distance / 1000) + m_losCorrection;
}

double
P1411StreetLevelLossModel::GetNlosLoss(double distance) const
{
    constexpr double urbanLoss[] = {0, 6.8, 2.3}; // in the order of Environment
    return 9.5 + 45 * std::log10(GetFrequencyMhz()) + 40 * std::log10(distance / 1000) +
           urbanLoss[m_environment] + m_nlosCorrection;
}

double
P1411StreetLevelLossModel::GetLoss(double distance) const
{
    CheckRange(distance, {300, 3000, 0, 3000});
    return Evaluate(distance);
}

double
P1411StreetLevelLossModel::GetLeastLoss(double distance, double /* quantile */) const
{
    // Far outside the valid frequencies the loss may fall across the transition zone.
    return std::min(Evaluate(distance),
                    GetNlosLoss(std::max(distance, m_losDistance + m_transitionWidth)));
}

const PairGaussian*
P1411StreetLevelLossModel::GetRandomPart() const
{
    return nullptr;
}

bool
P1411StreetLevelLossModel::UsesIds() const
{
    return false;
}

size_t
P1411StreetLevelLossModel::GetFingerprint() const
{
    return Fingerprint({GetFrequencyMhz(), m_locationPercent, m_transitionWidth}) + m_environment;
}

double
P1411StreetLevelLossModel::Evaluate(double distance) const
{
    const double nlosDistance = m_losDistance + m_transitionWidth;
    if (distance <= m_losDistance)
    {
        return GetLosLoss(std::max(distance, MIN_DISTANCE));
    }
    if (distance >= nlosDistance)
    {
        return GetNlosLoss(distance);
    }
    const double share = (distance - m_losDistance) / m_transitionWidth;
    return (1 - share) * GetLosLoss(m_losDistance) + share * GetNlosLoss(nlosDistance);
}

double
P1411StreetLevelLossModel::GetPairLoss(double distance, uint64_t /* a */, uint64_t /* b */) const
{
    return GetLoss(distance);
}

int64_t
P1411StreetLevelLossModel::DoAssignStreams(int64_t /* stream */)
{
    return 0;
}

} // namespace ns3
