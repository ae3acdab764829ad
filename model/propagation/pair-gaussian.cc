// SPDX-License-Identifier: GPL-2.0-only

#include "pair-gaussian.h"

#include "gaussian-tail.h"

#include "ns3/node.h"
#include "ns3/rng-seed-manager.h"

#include <cstring>

namespace ns3::meshconsensus
{

namespace
{

/// Fold @p value into @p state with SplitMix64's mixing function (Steele, Lea and Flood, 2014).
uint64_t
Mix(uint64_t state, uint64_t value)
{
    uint64_t x = state + (value + 1) * 0x9e3779b97f4a7c15;
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
    x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
    return x ^ (x >> 31);
}

uint64_t
MakeKey(uint64_t stream)
{
    return Mix(Mix(Mix(0, RngSeedManager::GetSeed()), RngSeedManager::GetRun()), stream);
}

uint64_t
Identify(const Ptr<MobilityModel>& mobility)
{
    if (auto node = mobility->GetObject<Node>())
    {
        return node->GetId();
    }
    const Vector position = mobility->GetPosition();
    return Fingerprint({position.x, position.y, position.z});
}

} // namespace

size_t
Fingerprint(std::initializer_list<double> settings)
{
    uint64_t hash = 0;
    for (double setting : settings)
    {
        uint64_t bits = 0;
        std::memcpy(&bits, &setting, sizeof bits);
        hash = Mix(hash, bits);
    }
    return hash;
}

PairGaussian::PairGaussian()
    : m_key(MakeKey(RngSeedManager::GetNextStreamIndex()))
{
}

void
PairGaussian::SetStream(int64_t stream)
{
    // As in ns-3, the upper half of the stream numbers is for those that users assign.
    m_key = MakeKey((uint64_t{1} << 63) + stream);
}

double
PairGaussian::Get(const Ptr<MobilityModel>& a, const Ptr<MobilityModel>& b) const
{
    return GaussianQuantile(GetUniform(Identify(a), Identify(b)));
}

double
PairGaussian::GetUniform(uint64_t a, uint64_t b) const
{
    const uint64_t bits = Mix(Mix(m_key, std::min(a, b)), std::max(a, b));
    return (static_cast<double>(bits >> 12) + 0.5) * 0x1p-52;
}

} // namespace ns3::meshconsensus
