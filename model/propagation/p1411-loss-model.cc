// SPDX-License-Identifier: GPL-2.0-only

#include "p1411-loss-model.h"

#include "ns3/double.h"
#include "ns3/mesh-consensus-compat.h"
#include "ns3/mesh-consensus-error.h"

#include <cmath>

namespace ns3
{

using namespace meshconsensus;

NS_OBJECT_ENSURE_REGISTERED(P1411LossModel);

TypeId
P1411LossModel::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::P1411LossModel")
            .SetParent<RepeatableLossModel>()
            .SetGroupName("MeshConsensus")
            .AddAttribute("Frequency",
                          "Carrier frequency in Hz.",
                          DoubleValue(2.4e9),
                          MakeDoubleAccessor(&P1411LossModel::m_frequency),
                          MakeDoubleChecker<double>(1e6))
            .AddAttribute(
                "OutOfRange",
                "What a frequency or distance outside the model's range of validity causes.",
                EnumValue(WARN),
                EnumAccessor(&P1411LossModel::m_rangeCheck),
                MakeEnumChecker(WARN, "Warn", FAIL, "Error", IGNORE, "Ignore"));
    return tid;
}

double
P1411LossModel::GetFrequencyMhz() const
{
    return m_frequency / 1e6;
}

void
P1411LossModel::CheckRange(double distance, const Validity& valid) const
{
    auto check = [this](bool& warned, double value, double min, double max, const char* unit) {
        if (m_rangeCheck == IGNORE || (warned && m_rangeCheck == WARN) ||
            (value >= min && value <= max))
        {
            return;
        }
        const std::string model = GetInstanceTypeId().GetName();
        const std::string fact = Text(model,
                                      " is valid from ",
                                      min,
                                      " to ",
                                      max,
                                      " ",
                                      unit,
                                      ", not at ",
                                      std::round(value * 10) / 10,
                                      " ",
                                      unit);
        if (m_rangeCheck == FAIL)
        {
            Reject(fact);
        }
        WarnOnce(model + unit, fact + "; the loss is extrapolated");
        warned = true;
    };
    check(m_warnedOfFrequency, GetFrequencyMhz(), valid.minMhz, valid.maxMhz, "MHz");
    check(m_warnedOfDistance, distance, valid.minDistance, valid.maxDistance, "m");
}

} // namespace ns3
