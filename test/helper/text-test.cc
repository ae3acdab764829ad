// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/mesh-consensus-record.h"
#include "ns3/mesh-consensus-text.h"

#include <gtest/gtest.h>
#include <sstream>

namespace ns3::meshconsensus
{

TEST(Text, ANumberIsReadWholeOrNotAtAll)
{
    EXPECT_EQ(ParseNumber("+1.5e3"), 1500);
    for (const char* text : {"", "5km", "nan", "inf", "1e999", "0x10", "+-1", " 1", "1,5"})
    {
        EXPECT_FALSE(ParseNumber(text)) << text;
    }
}

TEST(Text, TimesAreExactToTheNanosecond)
{
    EXPECT_EQ(FormatSeconds(NanoSeconds(86400000000001)), "86400.000000001");
}

TEST(Text, UsersTextStaysText)
{
    EXPECT_EQ(QuoteJson("a\"\\\n\xc3\xa9\xff"), "\"a\\\"\\\\\\u000a\xc3\xa9\\ufffd\"");
    EXPECT_EQ(QuoteCsv("=1,\"2\""), "\"'=1,\"\"2\"\"\"");
}

TEST(Text, ARecordIsJsonAndCsv)
{
    Record record;
    record.Set("n", 100000U);
    record.Set("x", -0.25);
    record.Set("ok", true);
    record.Set("none", std::optional<double>());
    record.Set("word", "a");
    std::ostringstream json;
    record.WriteJson(json);
    EXPECT_EQ(json.str(),
              "{\n  \"n\": 100000,\n  \"x\": -0.25,\n  \"ok\": true,\n  \"none\": null,\n  "
              "\"word\": \"a\"\n}\n");
    EXPECT_EQ(record.GetCsvHeader(), "n,x,ok,none,word");
    EXPECT_EQ(record.GetCsvRow(), "100000,-0.25,1,,a");
}

} // namespace ns3::meshconsensus
