# SPDX-License-Identifier: GPL-2.0-only
import collections
import csv
import re
import xml.etree.ElementTree

from program import HOUR_NS, ProgramTest, fullest_hour_ns, nanoseconds


class Setup(ProgramTest):
    def test_the_files_agree_with_each_other(self):
        self.run_program("setup", "--radius=1000")
        summary = self.read_json()
        nodes = {node["id"]: node for node in self.read_csv("nodes.csv")}
        links = {(x["rat"], frozenset((x["a"], x["b"]))) for x in self.read_csv("links.csv")}
        roles = collections.Counter(node["role"] for node in nodes.values())
        counts = [summary[name] for name in ("masters", "cluster_heads", "members")]
        self.assertEqual(roles, dict(zip(("Master", "CH", "CM"), counts)))
        for node in nodes.values():
            self.assertEqual(nodes[node["master"]]["role"], "Master")
            if node["role"] != "Master":
                rat = "short" if node["role"] == "CM" else "long"
                self.assertIn((rat, frozenset((node["id"], node["parent"]))), links)

        frames = self.read_csv("frames.csv")
        for rat, bit_ns in (("short", 4000), ("long", 20000)):
            sent = [frame for frame in frames if frame["rat"] == rat]
            airtimes = [nanoseconds(frame["duration_s"]) for frame in sent]
            self.assertEqual(airtimes, [(int(frame["bytes"]) + 6) * 8 * bit_ns for frame in sent])
            self.assertAlmostEqual(sum(airtimes) / 1e9, summary[f"airtime_{rat}_s"])
        self.assertAlmostEqual(fullest_hour_ns(sent) / HOUR_NS, summary["peak_duty_long"], 12)

        picture = xml.etree.ElementTree.parse(self.folder / "topology.svg")
        titles = [title.text for title in picture.iterfind(".//{*}title")]
        self.assertEqual(sum(title.startswith("node ") for title in titles), len(nodes))

    def test_without_contention_each_short_link_is_one_handshake(self):
        self.run_program("setup", "--access=Ideal")
        links = [link for link in self.read_csv("links.csv") if link["rat"] == "short"]
        self.assertEqual(self.read_json()["hello_short"], len(links))

    def test_the_same_run_gives_the_same_bytes(self):
        for out, run in (("a", 3), ("b c", 3), ("d", 4)):
            self.run_program("setup", f"--out={out}", f"--RngRun={run}")
        self.assertEqual(self.snapshot("a"), self.snapshot("b c"))
        self.assertNotEqual(self.read_csv("a/nodes.csv"), self.read_csv("d/nodes.csv"))

    def test_its_own_nodes_file_gives_the_same_network_again(self):
        self.run_program("setup", "--out=drawn")
        self.run_program("setup", "--positions=drawn/nodes.csv", "--out=read")
        for name in ("nodes.csv", "links.csv", "frames.csv"):
            self.assertEqual(self.read_csv(f"read/{name}"), self.read_csv(f"drawn/{name}"))

    def test_a_campaign_manager_may_give_every_flag(self):
        """SEM reads the flags from the help, and passes them all, with numbers as floats."""
        options = self.run_program("setup", "--PrintHelp").stdout.split("General Arguments:")[0]
        defaults = dict(re.findall(r"^ +--(\w+):.*\[(.*)\]$", options, re.MULTILINE))
        self.assertEqual(len(defaults), options.count("\n    --"))
        defaults.update(meanNodes="50.0", radius="500.0", pcap="False")
        (self.folder / "places.csv").write_text("x,y\n0,0\n100,0\n")
        for own in ({"nodes": "9"}, {"positions": "places.csv"}, {"meanNodes": "12"}):
            for out, flags in (("all", {**defaults, **own}), ("few", own)):
                flags = {**flags, "out": out}
                self.run_program("setup", *(f"--{name}={value}" for name, value in flags.items()))
            self.assertEqual(self.snapshot("all"), self.snapshot("few"))

    def test_a_bad_positions_file_is_named(self):
        (self.folder / "my nodes.csv").write_text("x,y\n1,2\n3,four\n")
        with open(self.folder / "huge", "wb") as file:
            file.truncate(300 << 20)
        result = self.run_program("setup", "--positions=huge", status=1)
        self.assertIn("256 MiB", result.stderr)
        (self.folder / "huge").unlink()
        self.assert_refused("setup", ["--positions=my nodes.csv"], "my nodes.csv:3: y is 'four'")
        self.assert_refused("setup", ["--positions=none"], "none: cannot read")
        self.assert_refused("setup", ["--positions=."], "cannot read")
        self.assert_refused("setup", ["--mobilityTrace=my nodes.csv"], "my nodes.csv:1:")

    def test_a_changed_attribute_acts_and_is_recorded(self):
        timer = "ns3::MeshConsensus::ChTimer=ns3::ConstantRandomVariable[Constant=500"
        self.run_program("setup", "--nodes=3", f"--{timer}]")
        self.assertGreater(self.read_json()["setup_s"], 500)
        self.assertIn(timer, self.read_json()["attributes"])

    def test_a_run_that_does_not_settle_says_so(self):
        result = self.run_program("setup", "--duration=3", status=1)
        self.assertIn("did not settle", result.stderr)
        self.assertIs(self.read_json()["converged"], False)
        self.assertIsNone(self.read_json()["setup_s"])

    def test_bad_input_is_refused_before_the_run(self):
        (self.folder / "file").write_text("mine")
        (self.folder / "taken/nodes.csv").mkdir(parents=True)
        for flags, words in (
            (["--radius=-5"], ["--radius=-5", "from 0 to"]),
            (["--radius=5km"], ["5km"]),
            (["--radius=nan"], ["nan"]),
            (["-RngRun=-1"], ["whole number"]),
            (["--ns3::RatMac::Regulator=ns3::DutyCycleRegulator"], ["takes no default"]),
            (["--access=Ideal", "--ns3::RatPhy::Interference=true"], ["--access=Csma"]),
            (["--nodes=-1"], ["whole number"]),
            (["--nodes=2.5"], ["2.5"]),
            (["--nodes=5", "--meanNodes=5"], ["exclude"]),
            (["--longRange=Morse"], ["Morse", "Paper"]),
            (["--access=ideal"], ["Csma, Ideal"]),
            (["--out=file/x"], ["file/x", "writable"]),
            (["--out=taken"], ["nodes.csv"]),
            (["--out="], ["--out"]),
            (["radius=5"], ["radius=5"]),
            (["--RngRun=-1"], ["whole number"]),
            (["--RngSeed=0"], ["from 1"]),
            (["--ns3::P1411LossModel::Frequency=1e9"], ["--longRange"]),
            (["--ns3::RatPhy::ReceiveErrorModel=ns3::RateErrorModel"], ["--frameLoss"]),
            (["--ns3::MeshConsensus::TimerScale=2"], ["--timerScale"]),
        ):
            with self.subTest(flags):
                self.assert_refused("setup", flags, *words)


class OtherExamples(ProgramTest):
    def test_minimal_elects_a_master(self):
        self.assertIn(": Master,", self.run_program("minimal").stdout)

    def test_routing_delivers_and_a_users_rules_settle(self):
        self.assertIn("60 of 60 packets", self.run_program("routing").stdout)
        self.assertIn('"converged": true', self.run_program("own-rules").stdout)

    def test_a_flag_at_its_default_beats_an_attribute_even_among_all_flags(self):
        flags = "--frequencyMhz=2400 --distance=500 --environment=Urban --locationPercent=10"
        flags = [*flags.split(), "--transitionWidth=20", "--budgetDb=105", "--sigmaDb=7"]
        other = "--ns3::P1411StreetLevelLossModel::Environment=Suburban"
        plain = self.run_program("path-loss", *flags).stdout
        self.assertEqual(self.run_program("path-loss", *flags, other).stdout, plain)

    def test_path_loss_prints_the_loss_and_the_outage(self):
        flags = "--frequencyMhz=433 --distance=286,0 --environment=Suburban --budgetDb=89.082091"
        rows = list(csv.DictReader(self.run_program("path-loss", *flags.split()).stdout.split()))
        self.assertAlmostEqual(float(rows[0]["loss_db"]), 82.082091, delta=0.01)
        self.assertAlmostEqual(float(rows[0]["outage_probability"]), 0.158655, delta=1e-3)  # Q(1)
        self.assertGreater(float(rows[1]["loss_db"]), 0)
        self.assert_refused("path-loss", ["--distance=5,,6"], "5,,6")
