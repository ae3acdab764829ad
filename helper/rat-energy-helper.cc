// SPDX-License-Identifier: GPL-2.0-only

#include "rat-energy-helper.h"

#include "ns3/mesh-consensus-error.h"

namespace ns3
{

RatEnergyHelper::RatEnergyHelper()
{
    m_factory.SetTypeId(RatEnergyModel::GetTypeId());
}

void
RatEnergyHelper::Set(std::string name, const AttributeValue& value)
{
    m_factory.Set(name, value);
}

Ptr<meshconsensus::energy::DeviceModel>
RatEnergyHelper::DoInstall(Ptr<NetDevice> device, Ptr<meshconsensus::energy::Source> source) const
{
    const auto radio = DynamicCast<RatNetDevice>(device);
    if (!radio)
    {
        meshconsensus::Reject("RatEnergyHelper takes RatNetDevices, not a ",
                              device->GetInstanceTypeId().GetName());
    }
    auto model = m_factory.Create<RatEnergyModel>();
    model->SetEnergySource(source);
    source->AppendDeviceEnergyModel(model);
    model->Attach(radio);
    return model;
}

} // namespace ns3
