// SPDX-License-Identifier: GPL-2.0-only

#ifndef MESH_CONSENSUS_TEXT_H
#define MESH_CONSENSUS_TEXT_H

/**
 * @file
 * Numbers and text as they stand in flags and files, whatever the locale.
 */

#include "ns3/nstime.h"

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ns3::meshconsensus
{

/// @return the finite number that all of @p text spells, if it does
std::optional<double> ParseNumber(std::string_view text);

/// @return the shortest text that reads back as exactly @p value
std::string FormatNumber(double value);

/// @return @p value with @p decimals digits after the point
std::string FormatFixed(double value, int decimals);

/// @return @p time in seconds, exact to the nanosecond
std::string FormatSeconds(Time time);

/// @return @p time in seconds. Time::GetSeconds() rounds in binary, and so shows digits that are
/// not there.
double ToSeconds(Time time);

/// @return the pieces of @p text between each @p separator, empty ones included
std::vector<std::string> Split(std::string_view text, char separator);

/// @return @p text as a JSON string
std::string QuoteJson(const std::string& text);

/// @return @p text as a CSV cell that no spreadsheet takes for a formula
std::string QuoteCsv(const std::string& text);

} // namespace ns3::meshconsensus

#endif // MESH_CONSENSUS_TEXT_H
