// SPDX-License-Identifier: GPL-2.0-only

#include "mesh-mobility-trace.h"

#include "mesh-positions.h"

#include "ns3/mesh-consensus-error.h"
#include "ns3/mesh-consensus-text.h"
#include "ns3/ns2-mobility-helper.h"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <map>
#include <unistd.h>

namespace ns3
{

using namespace meshconsensus;

namespace
{

using Words = std::vector<std::string>;

bool
IsNumber(const std::string& word, double min)
{
    const auto number = ParseNumber(word);
    return number && *number >= min && *number <= 1e8;
}

/// @return i of "$node_(i)"
std::optional<uint32_t>
GetNode(const std::string& word)
{
    const std::string prefix = "$node_(";
    if (word.rfind(prefix, 0) != 0 || word.back() != ')' ||
        word.find_first_not_of("0123456789", prefix.size()) != word.size() - 1)
    {
        return std::nullopt;
    }
    const double id =
        ParseNumber(word.substr(prefix.size(), word.size() - prefix.size() - 1)).value_or(INFINITY);
    return id < MeshSite::MAX_NODES ? std::optional(static_cast<uint32_t>(id)) : std::nullopt;
}

bool
IsSet(const Words& command)
{
    return command.size() == 4 && command[1] == "set" &&
           (command[2] == "X_" || command[2] == "Y_" || command[2] == "Z_") &&
           IsNumber(command[3], -1e8);
}

bool
IsSetDestination(const Words& command)
{
    return command.size() == 5 && command[1] == "setdest" && IsNumber(command[2], -1e8) &&
           IsNumber(command[3], -1e8) && IsNumber(command[4], 0);
}

} // namespace

MeshMobilityTrace
MeshMobilityTrace::Parse(const std::string& bytes)
{
    MeshMobilityTrace trace;
    std::vector<uint8_t> placed; // a bit for X_ and one for Y_
    std::istringstream text(DecodeText(bytes));
    // ns-3 works out each leg from the one before it in the file, so they must be in order.
    std::multimap<double, std::string> legs;
    size_t number = 0;
    for (std::string line; std::getline(text, line);)
    {
        ++number;
        std::string plain = line.substr(0, line.find('#'));
        std::replace_if(
            plain.begin(),
            plain.end(),
            [](char c) { return c == '"' || c == ';'; },
            ' ');
        std::istringstream stream(plain);
        const Words words{std::istream_iterator<std::string>(stream), {}};
        const bool isTimed =
            words.size() > 3 && words[0] == "$ns_" && words[1] == "at" && IsNumber(words[2], 0);
        const Words command(words.begin() + (isTimed ? 3 : 0), words.end());
        // ns-2's "god" object holds hop counts, not movement.
        if (command.empty() || command[0] == "$god_")
        {
            continue;
        }
        const auto node = GetNode(command[0]);
        // ns-3 would carry out a timed "set" at the start.
        if (!node || !(isTimed ? IsSetDestination(command) : IsSet(command)))
        {
            throw InputError(number,
                             Text(Excerpt(line),
                                  " is not understood; expected $node_(I) set X_ METRES, or $ns_ "
                                  "at SECONDS \"$node_(I) setdest X Y SPEED\", with I below ",
                                  MeshSite::MAX_NODES));
        }
        placed.resize(std::max<size_t>(placed.size(), *node + 1));
        placed[*node] |= isTimed ? 0 : 1 << (command[2][0] - 'X');
        if (isTimed)
        {
            legs.emplace(*ParseNumber(words[2]),
                         Text("$ns_ at ", words[2], " \"", Join(command, " "), "\"\n"));
        }
        else
        {
            trace.statements += Join(command, " ") + '\n';
        }
    }
    for (const auto& leg : legs)
    {
        trace.statements += leg.second;
    }
    trace.nodes = placed.size();
    const auto unplaced =
        std::find_if(placed.begin(), placed.end(), [](uint8_t axes) { return (axes & 3) != 3; });
    if (placed.empty() || unplaced != placed.end())
    {
        throw InputError(0,
                         Text("node ",
                              unplaced - placed.begin(),
                              " has no first position; nodes count from 0, and each needs 'set X_' "
                              "and 'set Y_'"));
    }
    return trace;
}

MeshMobilityTrace
MeshMobilityTrace::Read(const std::string& path)
{
    try
    {
        return Parse(ReadInputFile(path));
    }
    catch (const InputError& error)
    {
        RejectInput(path, error);
    }
}

void
MeshMobilityTrace::Install(const NodeContainer& container) const
{
    std::string path = (std::filesystem::temp_directory_path() / "mesh-consensus-XXXXXX").string();
    const int file = mkstemp(path.data());
    if (file < 0 || close(file) != 0 || !(std::ofstream(path) << statements << std::flush))
    {
        Reject("cannot write the scratch file '", path, "'; set TMPDIR to a writable folder");
    }
    Ns2MobilityHelper(path).Install(container.Begin(), container.End());
    std::filesystem::remove(path);
}

} // namespace ns3
