// SPDX-License-Identifier: GPL-2.0-only

#include "mesh-consensus-uniform.h"

#include "ns3/rng-seed-manager.h"

namespace ns3::meshconsensus
{

UniformStream::UniformStream()
    : m_seed(RngSeedManager::GetSeed()),
      m_run(RngSeedManager::GetRun()),
      m_stream(RngSeedManager::GetNextStreamIndex())
{
}

void
UniformStream::SetStream(int64_t stream)
{
    m_seed = RngSeedManager::GetSeed();
    m_run = RngSeedManager::GetRun();
    // As in ns-3, the upper half of the stream numbers is for those that users assign.
    m_stream = stream < 0 ? RngSeedManager::GetNextStreamIndex() : (uint64_t{1} << 63) + stream;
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
