// SPDX-License-Identifier: GPL-2.0-only

#ifndef MESH_CONSENSUS_UNIFORM_H
#define MESH_CONSENSUS_UNIFORM_H

#include "ns3/rng-stream.h"

#include <optional>

namespace ns3::meshconsensus
{

/// As a stream number, this asks ns-3 for one that is not in use.
inline constexpr int64_t AUTOMATIC_STREAM = -1;

/// @return the number that RngStream has for @p stream of AssignStreams()
uint64_t TakeStreamIndex(int64_t stream);

/**
 * The numbers of a UniformRandomVariable on the same stream, without the cost of making an
 * Object and of seeding it twice. That cost shows when each of many short runs builds its nodes.
 */
class UniformStream
{
  public:
    /// Start on an automatically allocated stream.
    UniformStream();

    /// Move to the fixed @p stream, of the present seed and run.
    void SetStream(int64_t stream);
    /// @return the next number, in (0, 1)
    double Draw();

  private:
    uint32_t m_seed{0};                   //!< when the stream was chosen
    uint64_t m_run{0};                    //!< likewise
    uint64_t m_stream{0};                 //!< as RngStream numbers them
    std::optional<RngStream> m_generator; //!< made at the first draw
};

} // namespace ns3::meshconsensus

#endif // MESH_CONSENSUS_UNIFORM_H
