// SPDX-License-Identifier: GPL-2.0-only

#ifndef MESH_CONSENSUS_UNIFORM_H
#define MESH_CONSENSUS_UNIFORM_H

#include "ns3/rng-stream.h"

#include <optional>

namespace ns3::meshconsensus
{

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
    uint32_t m_seed;                      //!< when the stream was chosen
    uint64_t m_run;                       //!< likewise
    uint64_t m_stream;                    //!< as RngStream numbers them
    std::optional<RngStream> m_generator; //!< made at the first draw
};

} // namespace ns3::meshconsensus

#endif // MESH_CONSENSUS_UNIFORM_H
