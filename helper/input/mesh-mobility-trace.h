// SPDX-License-Identifier: GPL-2.0-only

#ifndef MESH_MOBILITY_TRACE_H
#define MESH_MOBILITY_TRACE_H

#include "ns3/node-container.h"

#include <string>

namespace ns3
{

/**
 * @ingroup mesh-consensus
 * An ns-2 mobility trace, as SUMO and BonnMotion write it, checked for ns-3's Ns2MobilityHelper.
 *
 * That helper passes over lines that it does not understand, and leaves nodes without a position.
 */
struct MeshMobilityTrace
{
    uint32_t nodes{0};      //!< how many it moves
    std::string statements; //!< the checked lines

    /// @return the trace in a file's @p bytes; throws meshconsensus::InputError
    static MeshMobilityTrace Parse(const std::string& bytes);
    /// @return the trace in the file @p path; exits with a message if it is broken
    static MeshMobilityTrace Read(const std::string& path);

    /// Give @p container, which has as many nodes as the trace, their mobility models.
    void Install(const NodeContainer& container) const;
};

} // namespace ns3

#endif // MESH_MOBILITY_TRACE_H
