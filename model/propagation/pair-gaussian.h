// SPDX-License-Identifier: GPL-2.0-only

#ifndef PAIR_GAUSSIAN_H
#define PAIR_GAUSSIAN_H

#include "ns3/mobility-model.h"

namespace ns3::meshconsensus
{

/// @return a hash of some @p settings
size_t Fingerprint(std::initializer_list<double> settings);

/**
 * @ingroup mesh-consensus
 * A standard normal value for each unordered pair of nodes.
 *
 * The value is a hash of seed, run, stream and the two node ids, so it needs no table and does not
 * depend on the order of the questions. Seed and run are read on construction and by SetStream(),
 * as ns-3's random variables do.
 */
class PairGaussian
{
  public:
    /// Start on an automatically allocated stream.
    PairGaussian();

    /// Move to the fixed @p stream.
    void SetStream(int64_t stream);

    /// @return the value of the pair; a mobility model without a node is known by its position
    double Get(const Ptr<MobilityModel>& a, const Ptr<MobilityModel>& b) const;

    /// @return the quantile of the pair's value: uniform in (0, 1), and cheap
    double GetUniform(uint64_t a, uint64_t b) const;

    /// @return a number that stands for seed, run and stream
    uint64_t GetKey() const
    {
        return m_key;
    }

  private:
    uint64_t m_key; //!< hash of seed, run and stream
};

} // namespace ns3::meshconsensus

#endif // PAIR_GAUSSIAN_H
