// SPDX-License-Identifier: GPL-2.0-only

#ifndef MESH_POSITIONS_H
#define MESH_POSITIONS_H

#include "input-text.h"

#include "ns3/vector.h"

#include <optional>
#include <vector>

namespace ns3
{

/// @ingroup mesh-consensus
/// Where one node stands, and when it is powered on.
struct MeshSite
{
    /// The most nodes that a file or a scenario may have.
    static constexpr uint32_t MAX_NODES = 1000000;

    Vector position;               //!< m
    std::optional<double> powerOn; //!< s; drawn at random if absent
};

/**
 * @ingroup mesh-consensus
 * Read a table of x and y in metres, and optionally z and a power-on time in seconds. The manual
 * lists the forms that it may take. What is broken or ambiguous ends the program, with the file,
 * the line and the cause.
 *
 * @param path the file
 * @return a site for each row, in their order
 */
std::vector<MeshSite> ReadPositions(const std::string& path);

/// @ingroup mesh-consensus
/// @return the sites in a file's @p bytes; throws meshconsensus::InputError
std::vector<MeshSite> ParsePositions(const std::string& bytes);

} // namespace ns3

#endif // MESH_POSITIONS_H
