// SPDX-License-Identifier: GPL-2.0-only

#ifndef FOUR_NODE_LINE_H
#define FOUR_NODE_LINE_H

/**
 * @file
 * Section III of the paper: node 1 sends to node 4 along a line of four evenly spaced nodes.
 * The short range links only adjacent nodes; the long range may link any two.
 */

#include "ns3/mesh-consensus-rat.h"

#include <map>

namespace ns3::meshconsensus
{

/// The ways to cross the line.
enum class LineScheme : uint8_t
{
    SHORT,       //!< three short-range hops
    LONG_DIRECT, //!< one long-range hop
    LONG_RELAYS, //!< the best long-range path
    BOTH_BOUND,  //!< the paper's lower bound: the better of SHORT and LONG_RELAYS
    BOTH_EXACT,  //!< the best path, with the RAT chosen hop by hop
};

/// Print the name that line.csv uses.
std::ostream& operator<<(std::ostream& os, LineScheme scheme);

/// The chances of one link. Both are kept, because either can be too close to 1 to give the other.
struct LinkChance
{
    double up{0};   //!< that it exists
    double down{1}; //!< that it is in outage
};

/// The links of the line at one spacing.
struct LineLinks
{
    LinkChance shortRange;               //!< between adjacent nodes
    std::array<LinkChance, 3> longRange; //!< over one, two and three spacings
    double rho{5};                       //!< time of a long-range hop; a short-range hop takes 1
};

/// The distribution of the latency.
struct LineResult
{
    double error{1};              //!< the chance that there is no path; accurate however small
    std::map<double, double> pmf; //!< the chance of each latency

    /// @return the mean latency if there is a path
    double GetLatencyGivenSuccess() const;
    /// @return the mean latency if attempts repeat, each on a newly drawn channel, and a failed one
    /// costs as much as a successful one does on average
    double GetLatencyWithRetries() const;
};

/// @return the paper's link of @p rat over @p distance metres, with shadowing
LinkChance GetPaperLinkChance(Rat rat, double distance);

/// @return the paper's links at @p spacing metres
LineLinks GetPaperLineLinks(double spacing);

/// @return the result of @p scheme: from its closed form, or for BOTH_EXACT by enumeration
LineResult AnalyseLine(LineScheme scheme, const LineLinks& links);

/// @return the result of the best path over @p links, summed over all 512 states of the links
LineResult EnumerateLine(const LineLinks& links);

} // namespace ns3::meshconsensus

#endif // FOUR_NODE_LINE_H
