// SPDX-License-Identifier: GPL-2.0-only

#ifndef MESH_CONSENSUS_PROVENANCE_H
#define MESH_CONSENSUS_PROVENANCE_H

#include "mesh-consensus-record.h"

namespace ns3::meshconsensus
{

/**
 * @ingroup mesh-consensus
 * @return what a result depends on besides the program's own flags: @c seed, @c run, the
 * @c attributes whose defaults were changed, @c module_version and @c ns3_version
 */
Record DescribeProvenance();

} // namespace ns3::meshconsensus

#endif // MESH_CONSENSUS_PROVENANCE_H
