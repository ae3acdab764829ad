// SPDX-License-Identifier: GPL-2.0-only

#include "mesh-consensus-record.h"

#include "mesh-consensus-text.h"

#include <cmath>

namespace ns3::meshconsensus
{

namespace
{

std::string
Format(const Record::Value& value, bool asJson)
{
    if (const auto* truth = std::get_if<bool>(&value))
    {
        return asJson ? (*truth ? "true" : "false") : (*truth ? "1" : "0");
    }
    if (const auto* count = std::get_if<uint64_t>(&value))
    {
        return std::to_string(*count);
    }
    if (const auto* text = std::get_if<std::string>(&value))
    {
        return asJson ? QuoteJson(*text) : QuoteCsv(*text);
    }
    if (const auto* number = std::get_if<double>(&value); number && std::isfinite(*number))
    {
        return FormatNumber(*number);
    }
    return asJson ? "null" : "";
}

} // namespace

void
Record::Put(const std::string& name, Value value)
{
    for (auto& field : m_fields)
    {
        if (field.first == name)
        {
            field.second = std::move(value);
            return;
        }
    }
    m_fields.emplace_back(name, std::move(value));
}

void
Record::Append(const Record& other)
{
    for (const auto& [name, value] : other.m_fields)
    {
        Put(name, value);
    }
}

const std::vector<Record::Field>&
Record::GetFields() const
{
    return m_fields;
}

std::optional<double>
Record::GetNumber(const std::string& name) const
{
    auto toNumber = [](const auto& value) -> std::optional<double> {
        if constexpr (std::is_arithmetic_v<std::decay_t<decltype(value)>>)
        {
            return value;
        }
        return std::nullopt;
    };
    for (const auto& field : m_fields)
    {
        if (field.first == name)
        {
            return std::visit(toNumber, field.second);
        }
    }
    return std::nullopt;
}

void
Record::WriteJson(std::ostream& os) const
{
    const char* separator = "\n";
    os << '{';
    for (const auto& [name, value] : m_fields)
    {
        os << separator << "  " << QuoteJson(name) << ": " << Format(value, true);
        separator = ",\n";
    }
    os << "\n}\n";
}

std::string
Record::GetCsvHeader() const
{
    std::string line;
    for (const auto& field : m_fields)
    {
        line += ',' + QuoteCsv(field.first);
    }
    return line.erase(0, 1);
}

std::string
Record::GetCsvRow() const
{
    std::string line;
    for (const auto& field : m_fields)
    {
        line += ',' + Format(field.second, false);
    }
    return line.erase(0, 1);
}

void
WriteCsv(std::ostream& os, const std::vector<Record>& rows)
{
    if (!rows.empty())
    {
        os << rows.front().GetCsvHeader() << '\n';
    }
    for (const Record& row : rows)
    {
        os << row.GetCsvRow() << '\n';
    }
}

} // namespace ns3::meshconsensus
