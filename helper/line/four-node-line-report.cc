// SPDX-License-Identifier: GPL-2.0-only

#include "four-node-line-report.h"

#include "four-node-line-trials.h"

#include "ns3/mesh-consensus-error.h"
#include "ns3/mesh-consensus-output-folder.h"
#include "ns3/mesh-scenario.h"

#include <iomanip>

namespace ns3::meshconsensus
{

namespace
{

constexpr std::array SCHEMES{LineScheme::SHORT,
                             LineScheme::LONG_DIRECT,
                             LineScheme::LONG_RELAYS,
                             LineScheme::BOTH_BOUND,
                             LineScheme::BOTH_EXACT};

std::vector<Record>
TabulateOutage()
{
    std::vector<Record> rows;
    for (uint32_t distance = 2; distance <= 3000; distance += 2)
    {
        Record& row = rows.emplace_back();
        row.Set("distance_m", distance);
        for (Rat rat : BOTH_RATS)
        {
            row.Set(Text("outage_", rat), GetPaperLinkChance(rat, distance).down);
        }
    }
    return rows;
}

void
PrintTable(std::ostream& os, const std::vector<Record>& rows, const char* title, const char* column)
{
    std::ostringstream table;
    table << title << "\nspacing_m" << std::setprecision(4);
    for (LineScheme scheme : SCHEMES)
    {
        table << std::setw(13) << Text(scheme);
    }
    for (size_t i = 0; i < rows.size(); ++i)
    {
        if (i % SCHEMES.size() == 0)
        {
            table << '\n' << std::setw(9) << Text(*rows[i].GetNumber("spacing_m"));
        }
        table << std::setw(13) << *rows[i].GetNumber(column);
    }
    os << table.str() << "\n\n";
}

} // namespace

void
ReportLine(const std::vector<double>& spacings,
           uint32_t trials,
           const std::string& folder,
           std::ostream& os)
{
    const OutputFolder output(folder, {"line.csv", "outage.csv"});
    std::vector<Record> rows;
    int64_t stream = MeshScenario::FIRST_FREE_STREAM;
    size_t agreeing = 0;
    for (double spacing : spacings)
    {
        const LineLinks links = GetPaperLineLinks(spacing);
        auto simulated = FloodLine(spacing, trials, stream);
        stream += int64_t{2} * trials;
        for (LineScheme scheme : SCHEMES)
        {
            const LineResult result = AnalyseLine(scheme, links);
            const LineTrials& measured = simulated[scheme];
            Record& row = rows.emplace_back();
            row.Set("spacing_m", spacing);
            row.Set("scheme", Text(scheme));
            row.Set("error_probability", result.error);
            row.Set("latency_given_success_hops", result.GetLatencyGivenSuccess());
            row.Set("latency_with_retries_hops", result.GetLatencyWithRetries());
            row.Set("trials", trials);
            measured.error.AddTo(row, "simulated_error");
            measured.latency.AddTo(row, "simulated_latency_hops");
            constexpr double rounding = 1e-12;
            agreeing += trials > 0 && *measured.error.low <= result.error &&
                                result.error <= *measured.error.high + rounding
                            ? 1
                            : 0;
        }
    }
    const auto outage = TabulateOutage();
    output.Write({{"line.csv", [&](std::ostream& file) { WriteCsv(file, rows); }},
                  {"outage.csv", [&](std::ostream& file) { WriteCsv(file, outage); }}});
    PrintTable(os, rows, "Probability of error", "error_probability");
    PrintTable(os,
               rows,
               "Mean latency given success, in times of a short-range hop",
               "latency_given_success_hops");
    PrintTable(os,
               rows,
               "Mean latency with retries, in times of a short-range hop",
               "latency_with_retries_hops");
    if (trials > 0)
    {
        os << agreeing << " of " << rows.size()
           << " error probabilities lie in the 95 % interval of " << trials
           << " floods over the module's devices.\n";
    }
    os << "Wrote line.csv, outage.csv to '" << output.GetPath() << "'\n";
}

} // namespace ns3::meshconsensus
