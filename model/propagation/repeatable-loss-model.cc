// SPDX-License-Identifier: GPL-2.0-only

#include "repeatable-loss-model.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(RepeatableLossModel);

TypeId
RepeatableLossModel::GetTypeId()
{
    static TypeId tid = TypeId("ns3::RepeatableLossModel")
                            .SetParent<PropagationLossModel>()
                            .SetGroupName("MeshConsensus");
    return tid;
}

} // namespace ns3
