// SPDX-License-Identifier: GPL-2.0-only

#include "mesh-consensus-role-log.h"

#include "mesh-consensus-tables.h"

#include "ns3/mesh-consensus-text.h"
#include "ns3/simulator.h"

namespace ns3
{

MeshConsensusRoleLog::MeshConsensusRoleLog(const MeshConsensusObserver& network)
{
    for (const auto& application : network.GetApplications())
    {
        application->TraceConnectWithoutContext(
            "StatusChanged",
            MakeBoundCallback(&Note, this, application->GetNode()->GetId()));
    }
}

void
MeshConsensusRoleLog::Note(MeshConsensusRoleLog* log,
                           uint32_t node,
                           const MeshConsensus::Status& /* before */,
                           const MeshConsensus::Status& after)
{
    log->m_entries.push_back({Simulator::Now().GetNanoSeconds(), node, after});
}

void
MeshConsensusRoleLog::WriteCsv(std::ostream& os) const
{
    os << "time_s,id,role,head,master,parent\n";
    for (const Entry& entry : m_entries)
    {
        os << meshconsensus::FormatSeconds(NanoSeconds(entry.time)) << ',' << entry.node;
        meshconsensus::WriteStatusCells(os, entry.status);
    }
}

} // namespace ns3
