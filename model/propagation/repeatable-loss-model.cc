// SPDX-License-Identifier: GPL-2.0-only

#include "repeatable-loss-model.h"

#include "ns3/node.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(RepeatableLossModel);

namespace
{

/// A mobility model without a node is known by its position.
uint64_t
Identify(const MobilityModel& mobility)
{
    if (auto node = mobility.GetObject<Node>())
    {
        return node->GetId();
    }
    const Vector position = mobility.GetPosition();
    return meshconsensus::Fingerprint({position.x, position.y, position.z});
}

} // namespace

TypeId
RepeatableLossModel::GetTypeId()
{
    static TypeId tid = TypeId("ns3::RepeatableLossModel")
                            .SetParent<PropagationLossModel>()
                            .SetGroupName("MeshConsensus");
    return tid;
}

bool
RepeatableLossModel::UsesIds() const
{
    return true;
}

double
RepeatableLossModel::DoCalcRxPower(double txPowerDbm,
                                   Ptr<MobilityModel> a,
                                   Ptr<MobilityModel> b) const
{
    const double distance = a->GetDistanceFrom(b);
    return txPowerDbm - (UsesIds() ? GetPairLoss(distance, Identify(*a), Identify(*b))
                                   : GetPairLoss(distance, 0, 0));
}

} // namespace ns3
