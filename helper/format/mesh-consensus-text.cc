// SPDX-License-Identifier: GPL-2.0-only

#include "mesh-consensus-text.h"

#include <array>
#include <boost/algorithm/string/replace.hpp>
#include <boost/algorithm/string/split.hpp>
#include <boost/locale/utf.hpp>
#include <charconv>
#include <cmath>

namespace ns3::meshconsensus
{

namespace
{

template <class... Format>
std::string
ToChars(Format... format)
{
    std::array<char, 400> buffer; // holds the largest double in full
    return {buffer.data(),
            std::to_chars(buffer.data(), buffer.data() + buffer.size(), format...).ptr};
}

} // namespace

std::optional<double>
ParseNumber(std::string_view text)
{
    if (text.size() > 1 && text[0] == '+' && text[1] != '-')
    {
        text.remove_prefix(1);
    }
    double value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value))
    {
        return std::nullopt;
    }
    return value;
}

std::string
FormatNumber(double value)
{
    // Left alone, 100000 would come out as 1e+05.
    return std::abs(value) >= 1e-4 && std::abs(value) < 1e15
               ? ToChars(value, std::chars_format::fixed)
               : ToChars(value);
}

std::string
FormatFixed(double value, int decimals)
{
    return ToChars(value, std::chars_format::fixed, decimals);
}

std::string
FormatSeconds(Time time)
{
    constexpr int64_t billion = 1000000000;
    const int64_t nanoseconds = time.GetNanoSeconds();
    return std::to_string(nanoseconds / billion) + "." +
           std::to_string(billion + nanoseconds % billion).substr(1);
}

double
ToSeconds(Time time)
{
    return static_cast<double>(time.GetNanoSeconds()) / 1e9;
}

std::vector<std::string>
Split(std::string_view text, char separator)
{
    std::vector<std::string> pieces;
    boost::algorithm::split(pieces, text, [separator](char c) { return c == separator; });
    return pieces;
}

std::string
QuoteJson(const std::string& text)
{
    namespace utf = boost::locale::utf;
    std::string quoted = "\"";
    for (auto next = text.begin(); next != text.end();)
    {
        const auto start = next;
        const utf::code_point point = utf::utf_traits<char>::decode(next, text.end());
        if (point == utf::illegal || point == utf::incomplete)
        {
            quoted += "\\ufffd"; // a file name need not be UTF-8; JSON must
            next = start + 1;
        }
        else if (point < ' ')
        {
            quoted += "\\u" + ToChars(0x10000 + point, 16).substr(1);
        }
        else
        {
            quoted.append(point == '"' || point == '\\' ? "\\" : "").append(start, next);
        }
    }
    return quoted + '"';
}

std::string
QuoteCsv(const std::string& text)
{
    std::string cell = text.find_first_of("=+-@\t\r") == 0 ? "'" + text : text;
    if (cell.find_first_of(",\"\r\n") == std::string::npos)
    {
        return cell;
    }
    return '"' + boost::algorithm::replace_all_copy(cell, "\"", "\"\"") + '"';
}

} // namespace ns3::meshconsensus
