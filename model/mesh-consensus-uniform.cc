// SPDX-License-Identifier: GPL-2.0-only

#include "mesh-consensus-uniform.h"

#include "ns3/rng-seed-manager.h"

namespace ns3::meshconsensus
{

uint64_t
TakeStreamIndex(int64_t stream)
{
    // As in ns-3, the upper half is for the streams that users assign.
    return stream < 0 ? RngSeedManager::GetNextStreamIndex() : (uint64_t{1} << 63) + stream;
}

UniformStream::UniformStream()
{
    SetStream(AUTOMATIC_STREAM);
}

void
UniformStream::SetStream(int64_t stream)
{
    m_seed = RngSeedManager::GetSeed();
    m_run = RngSeedManager::GetRun();
    m_stream = TakeStreamIndex(stream);
    m_generator.reset();
}

double
UniformStream::Draw()
{
    if (!m_generator)
    {
        m_generator.emplace(m_seed, m_stream, m_run);
    }
    return m_generator->RandU01();
}

} // namespace ns3::meshconsensus
