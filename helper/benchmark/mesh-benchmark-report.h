// SPDX-License-Identifier: GPL-2.0-only

#ifndef MESH_BENCHMARK_REPORT_H
#define MESH_BENCHMARK_REPORT_H

/**
 * @file
 * The tables of mesh-consensus-bench. Other work on the machine only ever slows a run, so of
 * repeated timings the fastest counts.
 */

#include "mesh-benchmark.h"

#include <ostream>
#include <vector>

namespace ns3::meshconsensus
{

/// Print the cost of a set-up of each of @p sizes, and its ratio to the size before. Each is timed
/// @p repeats times, or as often as begins within a minute. Call it while the process is still
/// small.
void ReportSetups(const std::vector<double>& sizes, uint32_t repeats, std::ostream& os);

/// Print the speed of a campaign of @p runs on one job and on two, each timed @p repeats times.
void ReportCampaigns(uint32_t runs, uint32_t repeats, std::ostream& os);

/// Print the cost of a frame at each of @p sizes, on our device and on @p lrWpan, for @p seconds
/// each.
void ReportFrames(const std::vector<double>& sizes,
                  const BenchedDevice& lrWpan,
                  double seconds,
                  std::ostream& os);

} // namespace ns3::meshconsensus

#endif // MESH_BENCHMARK_REPORT_H
