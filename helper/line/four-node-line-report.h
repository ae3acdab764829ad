// SPDX-License-Identifier: GPL-2.0-only

#ifndef FOUR_NODE_LINE_REPORT_H
#define FOUR_NODE_LINE_REPORT_H

#include <cstdint>
#include <ostream>
#include <string>
#include <vector>

namespace ns3::meshconsensus
{

/// @ingroup mesh-consensus
/// Analyse the line at each of @p spacings and check it with @p trials floods. Write line.csv and
/// outage.csv to @p folder, and print a table on @p os.
void ReportLine(const std::vector<double>& spacings,
                uint32_t trials,
                const std::string& folder,
                std::ostream& os);

} // namespace ns3::meshconsensus

#endif // FOUR_NODE_LINE_REPORT_H
