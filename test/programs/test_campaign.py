# SPDX-License-Identifier: GPL-2.0-only
import csv
import os
import signal
import statistics
import subprocess
import time

from program import ROOT, ProgramTest, command

SMALL = ["--radius=400,900", "--meanNodes=15"]


class Campaign(ProgramTest):
    def test_a_run_is_the_setup_program_whatever_the_jobs(self):
        for jobs in (1, 3):
            flags = ["--runs=30", "--RngRun=5", f"--jobs={jobs}", f"--out={jobs}"]
            self.run_program("campaign", *SMALL, *flags)
        self.assertEqual(self.snapshot("1"), self.snapshot("3"))
        row = self.read_csv("1/runs.csv")[-1]
        self.run_program("setup", "--radius=900", "--meanNodes=15", "--RngRun=34")
        shared = {name: value for name, value in self.read_json().items() if name in row}
        self.assertGreater(len(shared), 16)
        self.assertEqual({name: float(row[name]) for name in shared}, shared)

    def test_the_summary_follows_from_the_rows(self):
        self.run_program("campaign", "--radius=1500", "--meanNodes=15", "--runs=41")
        masters = [int(row["masters"]) for row in self.read_csv("runs.csv")]
        summary = self.read_csv("summary.csv")[0]
        half = 2.021075 * statistics.stdev(masters) / 41**0.5  # Student's t at 40 degrees
        self.assertAlmostEqual(float(summary["masters_high"]), statistics.mean(masters) + half, 5)
        self.assertAlmostEqual(float(summary["p_unique_master"]), masters.count(1) / 41)
        pmf = [row for row in self.read_csv("pmf.csv") if row["measure"] == "masters"]
        counts = {int(row["count"]): int(row["runs"]) for row in pmf}
        self.assertEqual(counts, {count: masters.count(count) for count in masters})

    def test_what_did_not_happen_is_no_success(self):
        flags = ["--nodes=3", "--runs=5", "--baselineEvery=0"]
        failure = ["--failMasterAt=200", "--radius=900000,50", "--rules=Resilient", "--out=a"]
        self.assertIn("Recovery time", self.run_program("campaign", *flags, *failure).stdout)
        apart, together = self.read_csv("a/summary.csv")
        self.assertEqual((apart["recovery_s_runs"], together["recovery_s_runs"]), ("0", "5"))
        self.run_program("campaign", *flags, "--radius=500", "--speed=1", "--duration=0.001")
        self.assertEqual(self.read_csv("summary.csv")[0]["p_one_master_per_part"], "0")

    def interrupt(self, flags, how, rows):
        runs = self.folder / "cut/runs.csv"
        with subprocess.Popen(
            command("campaign", *flags, "--out=cut"),
            cwd=self.folder,
            start_new_session=True,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        ) as process:
            while process.poll() is None and (
                not runs.exists() or runs.read_text().count("\n") < rows
            ):
                time.sleep(0.002)
            os.killpg(process.pid, how)
        self.assertNotEqual(process.returncode, 0)
        self.assertFalse((self.folder / "cut/summary.csv").exists())

    def test_a_killed_campaign_resumes_to_the_same_bytes(self):
        flags = [*SMALL, "--runs=300"]
        self.run_program("campaign", *flags, "--out=whole")
        self.interrupt(flags, signal.SIGINT, 30)
        self.interrupt(flags, signal.SIGKILL, 200)
        with open(self.folder / "cut/runs.csv", "a") as file:
            file.write("17,9")  # a row that the kill cut short
        self.assertIn("resuming", self.run_program("campaign", *flags, "--out=cut").stderr)
        self.assertEqual(self.snapshot("cut"), self.snapshot("whole"))

    def test_merged_shards_equal_the_whole_campaign(self):
        flags = [*SMALL, "--runs=301"]
        self.run_program("campaign", *flags, "--out=whole")
        self.interrupt([*flags, "--shard=3/3"], signal.SIGKILL, 20)
        for shard in (1, 2):
            self.run_program("campaign", *flags, f"--shard={shard}/3", f"--out=parts/{shard}")
        self.assert_refused("campaign", ["--merge=parts,cut"], "missing")
        self.run_program("campaign", *flags, "--shard=0/3", "--out=cut")
        self.run_program("campaign", "--merge=cut,parts", "--out=merged")
        self.assertEqual(self.snapshot("merged"), self.snapshot("whole"))

        self.assert_refused("campaign", ["--merge=parts"], "200 missing: 3,400; 6,400")
        self.assert_refused("campaign", ["--merge=parts,cut,cut"], "200 doubled: 3,400")
        self.assert_refused("campaign", ["--merge=parts,cut", "--out=cut"], "holds a shard")
        self.run_program("campaign", *SMALL, "--runs=2", "--shard=3/3", "--out=other")
        self.assert_refused("campaign", ["--merge=parts,other"], "runs = ")
        for shard in ("4/3", "1", "a/b", "1/0"):
            self.assert_refused("campaign", [f"--shard={shard}"], shard)

    def test_a_folder_of_another_campaign_is_refused(self):
        flags = [*SMALL, "--runs=3"]
        self.run_program("campaign", "--speed=1", "--radius=0.5", status=1)  # and leaves no claim
        self.run_program("campaign", *flags)
        for extra, word in (
            ("--access=Ideal", "access"),
            ("--RngSeed=2", "seed"),
            ("--runs=4", "runs"),
            ("--ns3::RatMac::MaxRetries=1", "MaxRetries"),
        ):
            self.assert_refused("campaign", [*flags, extra], word)
        runs = self.folder / "runs.csv"
        runs.write_text(runs.read_text().replace("\n2,400", "\n1,400"))
        self.assert_refused("campaign", flags, "runs.csv:3")
        parameters = self.folder / "campaign.json"
        parameters.write_text('{"format_version": 99}')
        self.assert_refused("campaign", flags, "format version '99'")

    def test_the_margin_or_its_cap_stops_it(self):
        flags = ["--radius=500", "--meanNodes=15", "--runs=500"]
        result = self.run_program("campaign", *flags, "--margin=0.2", "--out=a")
        self.assertIn("was reached", result.stdout)
        summary = self.read_csv("a/summary.csv")[0]
        self.assertLess(int(summary["runs"]), 500)
        self.assertLess(float(summary["masters_high"]), 1.2 * float(summary["masters"]))
        result = self.run_program("campaign", *flags, "--margin=0.001", "--out=b")
        self.assertIn("the cap of 500 runs stopped it", result.stdout)

    def test_agrees_with_the_independent_implementation(self):
        flags = "--access=Ideal --timerScale=1000 --runs=200 --baselineEvery=0"
        self.run_program("campaign", *flags.split())
        with open(ROOT / "test/data/consensus.csv") as file:
            reference = list(csv.DictReader(file))
        for ours, theirs in zip(self.read_csv("summary.csv"), reference, strict=True):
            for name in "p_unique_master masters cluster_heads hello_short hello_long".split():
                # The width of a 95 % interval is about four standard errors.
                width = float(ours[name + "_high"]) - float(ours[name + "_low"])
                self.assertAlmostEqual(
                    float(ours[name]), float(theirs[name]), delta=width + 0.003, msg=name
                )
