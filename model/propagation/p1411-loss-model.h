// SPDX-License-Identifier: GPL-2.0-only

#ifndef P1411_LOSS_MODEL_H
#define P1411_LOSS_MODEL_H

#include "repeatable-loss-model.h"

namespace ns3
{

/**
 * @ingroup mesh-consensus
 * What the site-general models of Recommendation ITU-R P.1411 share: a frequency, and a range of
 * validity outside which they extrapolate.
 */
class P1411LossModel : public RepeatableLossModel
{
  public:
    /// What to do outside the range of validity.
    enum RangeCheck
    {
        WARN,
        FAIL,
        IGNORE
    };

    /// @return the TypeId
    static TypeId GetTypeId();

    /// @return the carrier frequency in MHz
    double GetFrequencyMhz() const;

    /// The formulas diverge at zero, so shorter distances count as this one, in metres.
    static constexpr double MIN_DISTANCE = 1;

  protected:
    /// Where the Recommendation vouches for a formula.
    struct Validity
    {
        double minMhz;      //!< lowest frequency
        double maxMhz;      //!< highest frequency
        double minDistance; //!< shortest distance, m
        double maxDistance; //!< longest distance, m
    };

    /// Warn or fail, as OutOfRange says, unless the frequency and @p distance are within @p valid.
    void CheckRange(double distance, const Validity& valid) const;

  private:
    double m_frequency{0};                   //!< Hz
    RangeCheck m_rangeCheck{WARN};           //!< reaction to extrapolation
    mutable bool m_warnedOfDistance{false};  //!< spares building the message again
    mutable bool m_warnedOfFrequency{false}; //!< likewise
};

} // namespace ns3

#endif // P1411_LOSS_MODEL_H
