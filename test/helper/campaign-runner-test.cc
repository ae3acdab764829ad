// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/campaign-runner.h"
#include "ns3/mesh-campaign-summary.h"
#include "ns3/rng-seed-manager.h"

#include <csignal>
#include <filesystem>
#include <gtest/gtest.h>
#include <unistd.h>

namespace ns3::meshconsensus
{

TEST(CampaignRunner, ACrashIsTriedAgainThenCountedAndNamed)
{
    const OutputFolder folder(testing::TempDir() + "mesh-consensus-" + std::to_string(getpid()));
    CampaignPlan plan;
    plan.groups.emplace_back().Set("radius_m", 5.0);
    plan.measures = {"masters", "converged"};
    plan.simulate = [&](size_t) {
        const uint64_t run = RngSeedManager::GetRun();
        // Run 3 always dies, and run 5 only the first time.
        if (run == 3 || (run == 5 && std::filesystem::create_directory(folder.GetPath("died"))))
        {
            std::raise(SIGKILL);
        }
        Record measures;
        measures.Set("masters", 1U);
        measures.Set("converged", run != 6);
        return measures;
    };
    RadiusSummary summary(5, plan.measures, {});
    plan.consume = [&](size_t, const Record& row) {
        summary.Add(row);
        return true;
    };
    CampaignOptions options(8);
    options.jobs = 2;
    RunCampaign(plan, options, folder);
    std::filesystem::remove_all(folder.GetPath());

    EXPECT_EQ(summary.GetRuns(), 8U);
    EXPECT_EQ(summary.Get("p_unique_master").value, 0.75);
    EXPECT_EQ(summary.DescribeFailures(),
              "at 5 m, 1 runs did not settle and 1 crashed: RngRun 3 (crashed), 6");
}

} // namespace ns3::meshconsensus
