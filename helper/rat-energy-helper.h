// SPDX-License-Identifier: GPL-2.0-only

#ifndef RAT_ENERGY_HELPER_H
#define RAT_ENERGY_HELPER_H

#include "ns3/object-factory.h"
#include "ns3/rat-energy-model.h"

namespace ns3
{

/**
 * @ingroup mesh-consensus
 * Connects RatNetDevices to energy sources. Both radios of a node may share one source.
 */
class RatEnergyHelper : public DeviceEnergyModelHelper
{
  public:
    RatEnergyHelper();

    /// Set an attribute of each RatEnergyModel.
    void Set(std::string name, const AttributeValue& value) override;

  private:
    Ptr<meshconsensus::energy::DeviceModel> DoInstall(
        Ptr<NetDevice> device,
        Ptr<meshconsensus::energy::Source> source) const override;

    ObjectFactory m_factory; //!< makes the models
};

} // namespace ns3

#endif // RAT_ENERGY_HELPER_H
