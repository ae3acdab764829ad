// SPDX-License-Identifier: GPL-2.0-only

#ifndef MESH_CONSENSUS_PROVENANCE_H
#define MESH_CONSENSUS_PROVENANCE_H

#include "mesh-consensus-record.h"

#include "ns3/type-id.h"

#include <map>

namespace ns3::meshconsensus
{

/// @return the attributes whose defaults were changed, by "ns3::Class::Attribute"
std::map<std::string, TypeId::AttributeInformation> FindChangedDefaults();

/**
 * @ingroup mesh-consensus
 * @return what a result depends on besides the program's own flags: @c seed, @c run, the
 * @c attributes whose defaults were changed, @c module_version and @c ns3_version
 */
Record DescribeProvenance();

} // namespace ns3::meshconsensus

#endif // MESH_CONSENSUS_PROVENANCE_H
