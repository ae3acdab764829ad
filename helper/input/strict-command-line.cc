// SPDX-License-Identifier: GPL-2.0-only

#include "strict-command-line.h"

#include "ns3/mesh-consensus-error.h"
#include "ns3/mesh-consensus-provenance.h"
#include "ns3/mesh-consensus-text.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <set>

namespace ns3
{

using namespace meshconsensus;

namespace
{

using Range = StrictCommandLine::Range;

constexpr const char* NO_DEFAULT = "None";

bool
IsAtDefault(const StrictCommandLine::Flag& flag)
{
    const auto number = ParseNumber(flag.text);
    return flag.text == flag.initial || (number && number == ParseNumber(flag.initial));
}

std::optional<double>
ParseInRange(const std::string& text, Range range)
{
    const auto number = ParseNumber(text);
    return number && *number >= range.min && *number <= range.max ? number : std::nullopt;
}

template <class Target>
StrictCommandLine::Flag
MakeNumberFlag(const std::string& name, std::string initial, Target& target, Range range)
{
    constexpr bool whole =
        std::is_same_v<Target, uint32_t> || std::is_same_v<Target, std::optional<uint32_t>>;
    auto store = [&target, range](const std::string& text) {
        const auto number = ParseInRange(text, range);
        if (!number || (whole && *number != std::floor(*number)))
        {
            return false;
        }
        target = static_cast<std::conditional_t<whole, uint32_t, double>>(*number);
        return true;
    };
    return {name,
            std::move(initial),
            false,
            store,
            Text(whole ? "a whole number" : "a number", " from ", range.min, " to ", range.max)};
}

/// ns-3 aborts on some bad seeds and runs, and takes -1 for a huge number.
void
CheckRngFlag(const std::string& argument)
{
    const size_t dashes = std::min(argument.find_first_not_of('-'), argument.size());
    // The generator takes no seed from its modulus on, and runs.csv holds runs as exact doubles.
    for (auto [prefix, range] :
         {std::pair{"RngSeed=", Range{1, 4294944442}}, {"RngRun=", Range{0, 9e14}}})
    {
        const std::string value = argument.substr(argument.find('=') + 1);
        if (dashes > 0 && argument.find(prefix) == dashes &&
            (value.find_first_not_of("0123456789") != std::string::npos ||
             !ParseInRange(value, range)))
        {
            Reject(argument,
                   " is not allowed; give a whole number from ",
                   range.min,
                   " to ",
                   range.max);
        }
    }
}

/// ns-3 takes a default for an attribute that can only be read, and then ignores it.
void
RejectReadOnlyDefaults()
{
    for (const auto& [name, attribute] : FindChangedDefaults())
    {
        if ((attribute.flags & TypeId::ATTR_CONSTRUCT) == 0)
        {
            Reject(name, " takes no default; set the attributes of its value's own class");
        }
    }
}

bool
Contains(const std::vector<std::string>& words, const std::string& word)
{
    return std::find(words.begin(), words.end(), word) != words.end();
}

} // namespace

void
RejectChangedDefault(TypeId type, const std::string& attribute, const std::string& instead)
{
    TypeId::AttributeInformation info;
    type.LookupAttributeByName(attribute, &info);
    if (info.initialValue != info.originalInitialValue)
    {
        Reject(type.GetName(), "::", attribute, " cannot be set in this program; use ", instead);
    }
}

void
RejectRepeats(const std::string& name, const std::vector<double>& values)
{
    if (std::set(values.begin(), values.end()).size() != values.size())
    {
        Reject("--", name, "=", Join(values, ","), " repeats a value; give each once");
    }
}

std::istream&
operator>>(std::istream& is, StrictCommandLine::Flag& flag)
{
    flag.text.assign(std::istreambuf_iterator<char>(is), {});
    flag.given = true;
    return is;
}

std::ostream&
operator<<(std::ostream& os, const StrictCommandLine::Flag& flag)
{
    return os << flag.text;
}

StrictCommandLine::StrictCommandLine(const std::string& file, const std::string& purpose)
    : CommandLine(file)
{
    Usage(purpose);
}

void
StrictCommandLine::Add(const std::string& help, Flag flag)
{
    Flag& stored = m_flags.emplace_back(std::move(flag));
    stored.text = stored.initial = stored.text.empty() ? NO_DEFAULT : stored.text;
    AddValue(stored.name, help, stored);
}

void
StrictCommandLine::AddNumber(const std::string& name,
                             const std::string& help,
                             double& value,
                             Range range)
{
    Add(help, MakeNumberFlag(name, Text(value), value, range));
}

void
StrictCommandLine::AddNumber(const std::string& name,
                             const std::string& help,
                             std::optional<double>& value,
                             Range range)
{
    Add(help, MakeNumberFlag(name, value ? Text(*value) : "", value, range));
}

void
StrictCommandLine::AddCount(const std::string& name,
                            const std::string& help,
                            uint32_t& value,
                            Range range)
{
    Add(help, MakeNumberFlag(name, Text(value), value, range));
}

void
StrictCommandLine::AddCount(const std::string& name,
                            const std::string& help,
                            std::optional<uint32_t>& value,
                            Range range)
{
    Add(help, MakeNumberFlag(name, value ? Text(*value) : "", value, range));
}

void
StrictCommandLine::AddNumbers(const std::string& name,
                              const std::string& help,
                              std::vector<double>& values,
                              Range range)
{
    auto store = [&values, range](const std::string& text) {
        values.clear();
        for (const auto& item : Split(text, ','))
        {
            const auto number = ParseInRange(item, range);
            if (!number)
            {
                return false;
            }
            values.push_back(*number);
        }
        return true;
    };
    Add(help,
        {name,
         Join(values, ","),
         false,
         store,
         Text("numbers from ", range.min, " to ", range.max, ", separated by commas")});
}

void
StrictCommandLine::AddText(const std::string& name, const std::string& help, std::string& value)
{
    auto store = [&value](const std::string& text) {
        value = text;
        return !text.empty();
    };
    Add(help, {name, value, false, store, "a text that is not empty"});
}

void
StrictCommandLine::AddChoice(const std::string& name,
                             const std::string& help,
                             std::string& value,
                             const std::vector<std::string>& choices)
{
    auto store = [&value, choices](const std::string& text) {
        value = text;
        return Contains(choices, text);
    };
    Add(help + ": " + Join(choices), {name, value, false, store, "one of " + Join(choices)});
}

void
StrictCommandLine::AddChoices(const std::string& name,
                              const std::string& help,
                              std::vector<std::string>& values,
                              const std::vector<std::string>& choices)
{
    auto store = [&values, choices](const std::string& text) {
        values = Split(text, ',');
        return std::all_of(values.begin(), values.end(), [&](const auto& word) {
            return Contains(choices, word) && std::count(values.begin(), values.end(), word) == 1;
        });
    };
    Add(help + ": " + Join(choices),
        {name,
         Join(values, ","),
         false,
         store,
         "some of " + Join(choices) + ", each once, separated by commas"});
}

void
StrictCommandLine::Parse(int argc, char* argv[])
{
    std::for_each(argv, argv + argc, CheckRngFlag);
    CommandLine::Parse(argc, argv);
    if (GetNExtraNonOptions() > 0)
    {
        Reject("unexpected argument '",
               GetExtraNonOption(0),
               "'; flags are written --name=value, and --PrintHelp lists them");
    }
    RejectReadOnlyDefaults();
    m_allGiven =
        std::all_of(m_flags.begin(), m_flags.end(), [](const Flag& flag) { return flag.given; });
    for (Flag& flag : m_flags)
    {
        flag.given = flag.given && !(flag.initial == NO_DEFAULT && flag.text == NO_DEFAULT);
        if (flag.given && !flag.store(flag.text))
        {
            Reject("--", flag.name, "=", flag.text, " is not allowed; give ", flag.allowed);
        }
    }
}

bool
StrictCommandLine::WasGiven(const std::string& name) const
{
    return std::any_of(m_flags.begin(), m_flags.end(), [&](const Flag& flag) {
        return flag.given && flag.name == name;
    });
}

bool
StrictCommandLine::WasChosen(const std::string& name) const
{
    return std::any_of(m_flags.begin(), m_flags.end(), [&](const Flag& flag) {
        return flag.given && flag.name == name && !(m_allGiven && IsAtDefault(flag));
    });
}

} // namespace ns3
