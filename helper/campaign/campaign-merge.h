// SPDX-License-Identifier: GPL-2.0-only

#ifndef CAMPAIGN_MERGE_H
#define CAMPAIGN_MERGE_H

#include "campaign-runner.h"

namespace ns3::meshconsensus
{

/// @return @p folders, each replaced by its subfolders that hold a campaign unless it holds one
/// itself. The subfolder @p out does not count. Exits with a message if one has neither.
std::vector<std::string> FindShards(const std::vector<std::string>& folders,
                                    const std::string& out);

/**
 * @ingroup mesh-consensus
 * Join the shards in the folders @p shards into the campaign that one process would have made.
 *
 * It exits with a message, before it writes anything, if their parameters differ or if a run is
 * missing or doubled.
 *
 * @param shards the folders, in any order
 * @param plan its groups must be those of the shards; it gets each row in order
 * @param folder where runs.csv and campaign.json go
 */
void MergeShards(const std::vector<std::string>& shards,
                 const CampaignPlan& plan,
                 const OutputFolder& folder);

} // namespace ns3::meshconsensus

#endif // CAMPAIGN_MERGE_H
