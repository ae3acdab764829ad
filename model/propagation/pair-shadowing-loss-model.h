// SPDX-License-Identifier: GPL-2.0-only

#ifndef PAIR_SHADOWING_LOSS_MODEL_H
#define PAIR_SHADOWING_LOSS_MODEL_H

#include "repeatable-loss-model.h"

namespace ns3
{

/**
 * @ingroup mesh-consensus
 * Log-normal shadowing, to chain behind a distance model.
 *
 * A pair of nodes keeps one value for the whole run, in both directions, wherever they move. It
 * depends only on seed, run, stream and the two node ids.
 */
class PairShadowingLossModel : public RepeatableLossModel
{
  public:
    /// @return the TypeId
    static TypeId GetTypeId();

    /// @return the standard deviation in dB
    double GetSigma() const;

    double GetPairLoss(double distance, uint64_t a, uint64_t b) const override;
    double GetLeastLoss(double distance, double quantile) const override;
    const meshconsensus::PairGaussian* GetRandomPart() const override;
    size_t GetFingerprint() const override;

  private:
    int64_t DoAssignStreams(int64_t stream) override;

    double m_sigma{0};                      //!< dB
    meshconsensus::PairGaussian m_gaussian; //!< the pairs' values
};

} // namespace ns3

#endif // PAIR_SHADOWING_LOSS_MODEL_H
