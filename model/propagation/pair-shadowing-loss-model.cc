// SPDX-License-Identifier: GPL-2.0-only

#include "pair-shadowing-loss-model.h"

#include "gaussian-tail.h"

#include "ns3/double.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(PairShadowingLossModel);

TypeId
PairShadowingLossModel::GetTypeId()
{
    static TypeId tid = TypeId("ns3::PairShadowingLossModel")
                            .SetParent<RepeatableLossModel>()
                            .SetGroupName("MeshConsensus")
                            .AddConstructor<PairShadowingLossModel>()
                            .AddAttribute("Sigma",
                                          "Standard deviation in dB.",
                                          DoubleValue(7),
                                          MakeDoubleAccessor(&PairShadowingLossModel::m_sigma),
                                          MakeDoubleChecker<double>(0));
    return tid;
}

double
PairShadowingLossModel::GetSigma() const
{
    return m_sigma;
}

double
PairShadowingLossModel::GetLeastLoss(double /* distance */, double quantile) const
{
    return m_sigma * meshconsensus::GaussianQuantile(quantile);
}

const meshconsensus::PairGaussian*
PairShadowingLossModel::GetRandomPart() const
{
    return &m_gaussian;
}

size_t
PairShadowingLossModel::GetFingerprint() const
{
    return meshconsensus::Fingerprint({m_sigma}) + m_gaussian.GetKey();
}

double
PairShadowingLossModel::GetPairLoss(double /* distance */, uint64_t a, uint64_t b) const
{
    return m_sigma * m_gaussian.Get(a, b);
}

int64_t
PairShadowingLossModel::DoAssignStreams(int64_t stream)
{
    m_gaussian.SetStream(stream);
    return 1;
}

} // namespace ns3
