// SPDX-License-Identifier: GPL-2.0-only

#include "support/simulation-test.h"

#include "ns3/mesh-consensus-error.h"
#include "ns3/mesh-scenario.h"

namespace ns3::test
{

using meshconsensus::InputError;
using meshconsensus::Text;
using namespace std::string_literals;

namespace
{

/// @return the sites as "x y z [power-on];", or "LINE: CAUSE"
std::string
Read(const std::string& bytes)
{
    try
    {
        std::string text;
        for (const auto& [place, powerOn] : ParsePositions(bytes))
        {
            text +=
                Text(place.x, " ", place.y, " ", place.z, powerOn ? Text(" ", *powerOn) : "", ";");
        }
        return text;
    }
    catch (const InputError& error)
    {
        return Text(error.line, ": ", error.what());
    }
}

std::string
ToUtf16(const std::string& ascii, bool isBigEndian)
{
    std::string bytes;
    for (char c : ascii)
    {
        bytes += isBigEndian ? "\0"s + c : c + "\0"s;
    }
    return bytes;
}

} // namespace

TEST(Positions, EveryWayToSaveATableGivesTheSameSites)
{
    const std::string clean = "x,y\n1.5,-20\n1300,4\n";
    // clang-format off
    for (const std::string& bytes : std::vector<std::string>{
        clean,
        "1.5,-20\n1300,4",
        "\xef\xbb\xbfX;Y\r\n1,5;-20\r\n1300;4\r\n\x1a",
        "x\ty\r1,5\t-20\r1300\t4\r",
        "  1.5   -20 \n\n 1.3E3\t+4\n",
        "1,5 -20\n1300 4\n",
        "1.5, -20\n1300, 4 # the gateway\n",
        "\"y\",\"x\"\n\"-20\",\"1,5\"\n\"4\",\"1.300\"\n",
        "x,y\n1.5,\u221220\n\"1,300\",4\n",
        "sep=;\nx;y;;\n1,5;-20;;\n;;;\n1\240300;4;;\n",
        "Name;X (m);Y [m]\nCaf\xe9;1,5;\22620\n\"two\nlines; \"\"x\"\"\";1300;4\n",
        "Positions in x and y, survey 2024\n\n% a comment\nid x (m) y (m)\n7 1.5 -20\n9 1300 4\n",
        "My nodes\n1.5,-20\n// out: 5,5\n1300,4\n",
        "# id,x,y\n1,1.5,-20\n2,1300,4\n",
        "# x and y of my nodes\n1.5 -20\n1300 4\n",
        "lat,lon,x,y\n57.01,9.98,1.5,-20\n57.02,9.99,1300,4\n",
        "id,x_m,y_m,role,head,master,parent\n0,1.5,-20,Master,0,0,\n1,1300,4,CH,1,0,0\n",
        "\xff\xfe" + ToUtf16(clean, false), "\xfe\xff" + ToUtf16(clean, true), ToUtf16(clean, false)})
    // clang-format on
    {
        EXPECT_EQ(Read(bytes), "1.5 -20 0;1300 4 0;") << bytes;
    }
}

TEST(Positions, HeightAndPowerOnAreOptional)
{
    EXPECT_EQ(Read("5,6,7\n"), "5 6 7;");
    EXPECT_EQ(Read("5 6 7 8\n"), "5 6 7 8;");
    EXPECT_EQ(Read("Power-on (s),y,x\n8,6,5\n"), "5 6 0 8;");
    EXPECT_EQ(Read("x_m,y_m\n57.0123,9.9876\n57.0133,9.9886\n"),
              "57.0123 9.9876 0;57.0133 9.9886 0;");
}

TEST(Positions, WhatIsBrokenOrAmbiguousIsNamedWithItsLine)
{
    // clang-format off
    for (const auto& [bytes, message] : std::vector<std::pair<std::string, std::string>>{
        {"", "0: it holds no positions"},
        {"x,y\n", "1: no positions follow"},
        {"x,y\n1,2\nten,3\n", "3: x is 'ten'"},
        {"x,y\n1,NaN\n", "2: y is 'NaN'"},
        {"x,y\n1,1e999\n", "2: y is '1e999'"},
        {"x,y\n1,2e9\n", "2: y is '2e9'; it must be from"},
        {"x,y\n1,\n", "2: y is missing"},
        {"x,y,start\n1,2,-3\n", "2: the power-on time is '-3'"},
        {"x,y\n1,5,2,5\n", "2: this row has 4 cells"},
        {"id x y floor\n1 2 3\n", "2: this row has 3 cells"},
        {"x,y\n\"1,2\n", "2: a quote is not closed"},
        {"ten,20\n30,40\n", "1: 'ten,20' is not a whole row"},
        {"#DIV/0!,20\n30,40\n", "1: '#DIV/0!,20' is not a whole row"},
        {"id,x,y\n1,30,40\nTotal,30,40\n", "3: 'Total' marks a summary"},
        {"x (°),y (°)\n9.9,57\n12.5,55.6\n", "1: the column 'y (°)' must be in metres"},
        {"x,y,power_on (µs)\n1,2,3\n", "1: the column 'power_on (µs)' must be in seconds"},
        {"10\n30,40\n", "1: '10' is not a whole row"},
        {"10,20\n30,40\nx,y\n50,60\n", "3: x is 'x'"},
        {"north,east\n30,40\n", "1: 'north,east' is no header"},
        {"x,x,y\n1,2,3\n", "1: the columns 'x' and 'x'"},
        {"x_km,y_km\n1,2\n", "1: the column 'y_km' must be in metres"},
        {"x,y,start_ms\n1,2,3\n", "1: the column 'start_ms' must be in seconds"},
        {"id,Latitude,Longitude\na,57.01,9.98\n", "1: these are latitude and longitude"},
        {"57.0123,9.9876\n57.0133,9.9886\n", "1: these look like latitude and longitude"},
        {"0,100,200\n1,300,400\n", "1: the first column counts the rows"},
        {"1,2,3,4,5\n", "1: it is not clear what these 5 columns are"},
        {"x\ty\n1,234\t950\n", "2: the mark in '1,234'"},
        {"x;y\n1.234;950\n", "2: the mark in '1.234'"},
        {"PK\x03\x04", "1: this is not a text file"},
        {"\xff\xfex", "0: this UTF-16 file is cut short"}})
    // clang-format on
    {
        EXPECT_EQ(Read(bytes).substr(0, message.size()), message) << Read(bytes);
    }
}

using MobilityTrace = SimulationTest;

TEST_F(MobilityTrace, MovesTheNodesAsSumoWritesIt)
{
    MeshScenarioOptions options;
    options.trace = MeshMobilityTrace::Parse(
        "# SUMO\r\n$node_(0) set X_ 10.0\r\n$node_(0) set Y_ 0\r\n$node_(0) set Z_ 0\r\n"
        "$ns_ at 2.5 \"$node_(0) setdest 25.0 100.0 10.00\"\r\n"
        "$ns_ at 1.0 \"$node_(0) setdest 110.0 0.0 10.00\"\r\n$god_ set-dist 0 1 1\r\n$node_(1) "
        "set X_ -5\r\n$node_(1) set Y_ 7\r\n");
    const MeshScenario scenario(options);
    SimulateUntil(Seconds(3));
    ASSERT_EQ(scenario.GetNodes().GetN(), 2U);
    const Vector turned = scenario.GetNodes().Get(0)->GetObject<MobilityModel>()->GetPosition();
    EXPECT_LT(CalculateDistance(turned, {25, 5, 0}), 1e-9)
        << "the legs are taken in the order of time";
    EXPECT_EQ(scenario.GetNodes().Get(1)->GetObject<MobilityModel>()->GetPosition().y, 7);
}

TEST_F(MobilityTrace, WhatNs3WouldPassOverIsRefused)
{
    const std::string start = "$node_(0) set X_ 1\n$node_(0) set Y_ 1\n";
    for (const std::string& bytes : {""s,
                                     "x,y\n"s,
                                     start + "$node_(2) set X_ 1\n",
                                     start + "$ns_ at 5 \"$node_(0) set X_ 9\"\n",
                                     start + "$ns_ at 1 \"$node_(0) setdest 1 two 3\"\n",
                                     start + "$ns_ at -1 \"$node_(0) setdest 1 2 3\"\n",
                                     start + "$node_(9999999999) set X_ 1\n"})
    {
        EXPECT_THROW(MeshMobilityTrace::Parse(bytes), InputError) << bytes;
    }
}

} // namespace ns3::test
