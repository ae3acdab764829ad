// SPDX-License-Identifier: GPL-2.0-only

#ifndef MESH_CONSENSUS_RAT_H
#define MESH_CONSENSUS_RAT_H

/**
 * @defgroup mesh-consensus Mesh consensus
 * Dual-radio nodes that elect Masters, cluster heads and cluster members.
 */

#include <array>
#include <cstdint>
#include <ostream>

namespace ns3
{

/// @ingroup mesh-consensus
/// One of a node's two radio access technologies.
enum class Rat : uint8_t
{
    SHORT,
    LONG
};

/// Both RATs, for loops.
inline constexpr std::array<Rat, 2> BOTH_RATS{Rat::SHORT, Rat::LONG};

/// Print "short" or "long".
inline std::ostream&
operator<<(std::ostream& os, Rat rat)
{
    return os << (rat == Rat::SHORT ? "short" : "long");
}

/// @ingroup mesh-consensus
/// One value for each RAT.
template <class T>
struct PerRat
{
    T shortRange{}; //!< the short range's value
    T longRange{};  //!< the long range's value

    /// @return the value of @p rat
    T& operator[](Rat rat)
    {
        return rat == Rat::SHORT ? shortRange : longRange;
    }

    /// @return the value of @p rat
    const T& operator[](Rat rat) const
    {
        return rat == Rat::SHORT ? shortRange : longRange;
    }
};

} // namespace ns3

#endif // MESH_CONSENSUS_RAT_H
