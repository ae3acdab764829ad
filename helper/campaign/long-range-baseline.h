// SPDX-License-Identifier: GPL-2.0-only

#ifndef LONG_RANGE_BASELINE_H
#define LONG_RANGE_BASELINE_H

/**
 * @file
 * What discovery would cost with the long range alone.
 */

#include "ns3/mesh-scenario-options.h"

namespace ns3::meshconsensus
{

/// Simulate the scenario of @p options with every node discovering every other on the long range.
/// @return @c baseline_hello_long and @c baseline_airtime_long_s
Record SimulateAllPairsDiscovery(const MeshScenarioOptions& options);

/// @return the expected handshakes for @p mean nodes, a Poisson number if @p isPoisson: on a tree
/// (@c bound_tree), and on a complete graph as the paper prints it (@c bound_complete_printed)
/// and as it is (@c bound_complete)
Record GetDiscoveryBounds(double mean, bool isPoisson);

} // namespace ns3::meshconsensus

#endif // LONG_RANGE_BASELINE_H
