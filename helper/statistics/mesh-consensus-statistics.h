// SPDX-License-Identifier: GPL-2.0-only

#ifndef MESH_CONSENSUS_STATISTICS_H
#define MESH_CONSENSUS_STATISTICS_H

#include "mesh-consensus-observer.h"
#include "rat-airtime-meter.h"

#include <array>

namespace ns3
{

/**
 * @ingroup mesh-consensus
 * Counts what set-up costs. Make it after the applications, and keep it until the run has ended.
 */
class MeshConsensusStatistics : public MeshConsensusObserver
{
  public:
    /// Count on those of @p nodes that run MeshConsensus.
    explicit MeshConsensusStatistics(const NodeContainer& nodes);

    /// @return the completed handshakes of one @p kind on @p rat
    uint64_t GetHandshakes(MeshConsensus::Handshake kind, Rat rat) const;
    /// @return what was sent on @p rat
    const RatAirtimeMeter& GetAirtime(Rat rat) const;
    /// @return when any node's status last changed
    Time GetLastChange() const;
    /// @return the airtime on @p rat up to GetLastChange()
    Time GetAirtimeAtLastChange(Rat rat) const;

  private:
    /// @return the devices of all applications on @p rat
    NetDeviceContainer GetDevices(Rat rat) const;
    /// Sink of StatusChanged.
    void NoteChange(const MeshConsensus::Status& before, const MeshConsensus::Status& after);
    /// Sink of Handshake.
    void NoteHandshake(MeshConsensus::Handshake kind, Rat rat, uint32_t peer);

    PerRat<RatAirtimeMeter> m_airtime;            //!< the meters
    PerRat<std::array<uint64_t, 3>> m_handshakes; //!< by kind
    Time m_lastChange;                            //!< of any status
    PerRat<Time> m_airtimeAtLastChange;           //!< the meters' totals then
};

} // namespace ns3

#endif // MESH_CONSENSUS_STATISTICS_H
