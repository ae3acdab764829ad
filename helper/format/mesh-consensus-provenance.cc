// SPDX-License-Identifier: GPL-2.0-only

#include "mesh-consensus-provenance.h"

#include "ns3/mesh-consensus-error.h"
#include "ns3/pointer.h"
#include "ns3/random-variable-stream.h"
#include "ns3/rng-seed-manager.h"

#include <cstdlib>
#include <set>

namespace ns3::meshconsensus
{

namespace
{

/// ns-3 would print an object as its address, which differs from one process to the next.
std::string
Describe(const AttributeValue& value, const Ptr<const AttributeChecker>& checker)
{
    const auto* pointer = dynamic_cast<const PointerValue*>(&value);
    if (!pointer)
    {
        return value.SerializeToString(checker);
    }
    const Ptr<Object> object = pointer->GetObject();
    if (!object)
    {
        return "none";
    }
    std::vector<std::string> settings;
    for (TypeId tid = object->GetInstanceTypeId(); tid != Object::GetTypeId();
         tid = tid.GetParent())
    {
        for (size_t i = 0; i < tid.GetAttributeN(); ++i)
        {
            const auto attribute = tid.GetAttribute(i);
            const auto setting = attribute.checker->Create();
            if (attribute.accessor->HasGetter() &&
                attribute.accessor->Get(PeekPointer(object), *setting))
            {
                settings.push_back(attribute.name + "=" + Describe(*setting, attribute.checker));
            }
        }
    }
    return object->GetInstanceTypeId().GetName() + "[" + Join(settings, "|") + "]";
}

std::string
ListChangedDefaults()
{
    std::set<std::string> changes;
    for (const auto& [name, attribute] : FindChangedDefaults())
    {
        changes.insert(name + "=" + Describe(*attribute.initialValue, attribute.checker));
    }
    if (const char* fromEnvironment = std::getenv("NS_ATTRIBUTE_DEFAULT"))
    {
        changes.insert(fromEnvironment);
    }
    return Join(changes, ";");
}

} // namespace

std::map<std::string, TypeId::AttributeInformation>
FindChangedDefaults()
{
    std::map<std::string, TypeId::AttributeInformation> changed;
    for (uint16_t index = 0; index < TypeId::GetRegisteredN(); ++index)
    {
        const TypeId tid = TypeId::GetRegistered(index);
        for (size_t i = 0; i < tid.GetAttributeN(); ++i)
        {
            const auto attribute = tid.GetAttribute(i);
            if (attribute.initialValue != attribute.originalInitialValue)
            {
                changed.emplace(tid.GetName() + "::" + attribute.name, attribute);
            }
        }
    }
    return changed;
}

Record
DescribeProvenance()
{
    Record record;
    record.Set("seed", RngSeedManager::GetSeed());
    record.Set("run", RngSeedManager::GetRun());
    record.Set("attributes", ListChangedDefaults());
    record.Set("module_version", MESH_CONSENSUS_VERSION);
    record.Set("ns3_version", MESH_CONSENSUS_NS3_VERSION);
    return record;
}

} // namespace ns3::meshconsensus
