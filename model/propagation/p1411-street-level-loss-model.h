// SPDX-License-Identifier: GPL-2.0-only

#ifndef P1411_STREET_LEVEL_LOSS_MODEL_H
#define P1411_STREET_LEVEL_LOSS_MODEL_H

#include "p1411-loss-model.h"

namespace ns3
{

/**
 * @ingroup mesh-consensus
 * ITU-R P.1411 section 4.3.1: loss between terminals near street level.
 *
 * The result is the loss that is not exceeded at LocationPercent of locations; it has no random
 * part. Valid from 300 to 3000 MHz and up to 3 km.
 */
class P1411StreetLevelLossModel : public P1411LossModel
{
  public:
    /// The surroundings, which shift the loss without line of sight.
    enum Environment
    {
        SUBURBAN,
        URBAN,
        DENSE_URBAN
    };

    /// @return the TypeId
    static TypeId GetTypeId();

    /// @return the loss in dB at @p distance metres
    double GetLoss(double distance) const;

    /// @return the distance in metres at which line of sight ends
    double GetLosDistance() const;

    double GetPairLoss(double distance, uint64_t a, uint64_t b) const override;
    double GetLeastLoss(double distance, double quantile) const override;
    const meshconsensus::PairGaussian* GetRandomPart() const override;
    bool UsesIds() const override;
    size_t GetFingerprint() const override;

  private:
    int64_t DoAssignStreams(int64_t stream) override;

    /// Set LocationPercent and the three terms that follow from it.
    void SetLocationPercent(double percent);
    /// @return LocationPercent
    double GetLocationPercent() const;
    /// @return the loss in dB at @p distance metres, valid there or not
    double Evaluate(double distance) const;
    /// @return the loss in dB with line of sight, at @p distance metres
    double GetLosLoss(double distance) const;
    /// @return the loss in dB without line of sight, at @p distance metres
    double GetNlosLoss(double distance) const;

    Environment m_environment{URBAN}; //!< surroundings
    double m_transitionWidth{0};      //!< m
    double m_locationPercent{0};      //!< %
    double m_losCorrection{0};        //!< dB
    double m_nlosCorrection{0};       //!< dB
    double m_losDistance{0};          //!< m
};

} // namespace ns3

#endif // P1411_STREET_LEVEL_LOSS_MODEL_H
