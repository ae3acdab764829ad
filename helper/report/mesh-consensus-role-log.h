// SPDX-License-Identifier: GPL-2.0-only

#ifndef MESH_CONSENSUS_ROLE_LOG_H
#define MESH_CONSENSUS_ROLE_LOG_H

#include "ns3/mesh-consensus-observer.h"

#include <deque>

namespace ns3
{

/**
 * @ingroup mesh-consensus
 * Remembers every change of a status, for roles.csv. It must outlive the run.
 */
class MeshConsensusRoleLog
{
  public:
    /// Log the applications of @p network.
    explicit MeshConsensusRoleLog(const MeshConsensusObserver& network);
    MeshConsensusRoleLog(const MeshConsensusRoleLog&) = delete;
    MeshConsensusRoleLog& operator=(const MeshConsensusRoleLog&) = delete;

    /// Write "time_s,id,role,head,master,parent", in the order of time.
    void WriteCsv(std::ostream& os) const;

  private:
    /// One change.
    struct Entry
    {
        int64_t time;                 //!< ns
        uint32_t node;                //!< whose
        MeshConsensus::Status status; //!< the new one
    };

    /// Sink of StatusChanged on @p node.
    static void Note(MeshConsensusRoleLog* log,
                     uint32_t node,
                     const MeshConsensus::Status& before,
                     const MeshConsensus::Status& after);

    std::deque<Entry> m_entries; //!< oldest first
};

} // namespace ns3

#endif // MESH_CONSENSUS_ROLE_LOG_H
