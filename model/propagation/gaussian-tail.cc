// SPDX-License-Identifier: GPL-2.0-only

#include "gaussian-tail.h"

#include <boost/math/distributions/normal.hpp>

namespace ns3::meshconsensus
{

namespace
{
// Boost computes in long double by default, which is slower and differs between processors.
using Normal = boost::math::normal_distribution<
    double,
    boost::math::policies::policy<boost::math::policies::promote_double<false>>>;
} // namespace

double
GaussianTail(double z)
{
    return cdf(complement(Normal(), z));
}

double
GaussianQuantile(double probability)
{
    return quantile(Normal(), probability);
}

} // namespace ns3::meshconsensus
