// SPDX-License-Identifier: GPL-2.0-only

#ifndef FOUR_NODE_LINE_TRIALS_H
#define FOUR_NODE_LINE_TRIALS_H

#include "four-node-line.h"

#include "ns3/mesh-consensus-intervals.h"

namespace ns3::meshconsensus
{

/// What frames did on the line.
struct LineTrials
{
    Estimate error;   //!< the share that did not arrive
    Estimate latency; //!< of those that did, in airtimes of a short-range frame
};

/**
 * @ingroup mesh-consensus
 * Flood a frame along the line @p trials times over the module's devices, with Ideal access and new
 * shadowing each time. Each node repeats the first copy that it gets, as far as the scheme allows.
 *
 * @param spacing between adjacent nodes, in metres
 * @param trials for each scheme
 * @param stream the first of the 2 × @p trials random streams to use
 * @return the results of all schemes
 */
std::map<LineScheme, LineTrials> FloodLine(double spacing, uint32_t trials, int64_t stream);

} // namespace ns3::meshconsensus

#endif // FOUR_NODE_LINE_TRIALS_H
