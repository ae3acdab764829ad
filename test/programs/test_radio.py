# SPDX-License-Identifier: GPL-2.0-only
import collections
import os
import shutil
import subprocess
import unittest

from program import HOUR_NS, ROOT, ProgramTest, command, fullest_hour_ns

# A channel in each sub-band of ERC Recommendation 70-03, and its limit in parts per thousand.
SUB_BANDS = {864: 1, 866.5: 10, 868.3: 10, 868.95: 1, 869.525: 100, 869.85: 10}


class DutyCycle(ProgramTest):
    def test_a_saturated_sender_uses_its_budget_and_no_more(self):
        for frequency, limit in SUB_BANDS.items():
            for policy in ("SlidingWindow", "OffTime"):
                with self.subTest(frequency=frequency, policy=policy):
                    flags = [f"--frequencyMhz={frequency}", f"--policy={policy}"]
                    self.run_program("duty-cycle", *flags, "--packetSize=200")
                    frames = self.read_csv("frames.csv")
                    self.assertGreater(float(frames[-1]["start_s"]), 2 * 3600)
                    budget = HOUR_NS * limit // 1000
                    self.assertTrue(0.98 * budget <= fullest_hour_ns(frames) <= budget)

    def test_what_the_law_forbids_is_refused(self):
        for flags, word in (
            ("--frequencyMhz=868.6", "straddles"),
            ("--frequencyMhz=869.3", "no sub-band"),
            ("--txPowerDbm=20", "14 dBm"),
            ("--packetSize=5000", "MTU"),
            ("--longRange=LoRaSF12 --frequencyMhz=864 --packetSize=200", "budget"),
        ):
            self.assert_refused("duty-cycle", flags.split(), word)


@unittest.skipUnless(shutil.which("tshark"), "needs tshark")
class Captures(ProgramTest):
    def dissect(self, name, *fields):
        script = ROOT / "utils/mesh-consensus.lua"
        output = subprocess.run(
            ["tshark", "-n", "-X", f"lua_script:{script}", "-r", self.folder / name, "-Tfields"]
            + [f"-e{field}" for field in fields],
            capture_output=True,
            text=True,
            check=True,
        ).stdout
        return [line.split("\t") for line in output.splitlines()]

    def test_wireshark_sees_ip_and_the_ascii_trace_has_every_event(self):
        self.run_program("ip")
        layers = [row[0] for row in self.dissect("mesh-consensus-ip-1-0.pcap", "frame.protocols")]
        self.assertIn("eth:ethertype:arp", layers)
        self.assertEqual(layers.count("eth:ethertype:ip:udp:echo"), 6)
        trace = (self.folder / "mesh-consensus-ip.tr").read_text()
        events = collections.Counter(line[0] for line in trace.splitlines())
        self.assertEqual((events["+"], events["t"]), (events["-"], events["r"] + events["d"]))
        self.assertIn("UdpHeader", trace)

    def test_the_dissector_shows_the_fields(self):
        self.run_program("setup", "--pcap", "--nodes=12", "--access=Ideal")
        nodes = self.read_csv("nodes.csv")
        master = next(node["id"] for node in nodes if node["role"] == "Master")
        names = "type sender role neighbour master verdict checksum truncated".split()
        rows = self.dissect(f"long-{master}.pcap", *(f"meshconsensus.{name}" for name in names))
        messages = [dict(zip(names, row)) for row in rows]
        self.assertEqual({message["type"] for message in messages}, set("123456"))
        self.assertTrue(all(m["checksum"] and not m["truncated"] for m in messages))
        heads = {node["id"] for node in nodes if node["role"] == "CH"}
        lists = [m["neighbour"].split(",") for m in messages if m["sender"] == master]
        self.assertLessEqual(heads, set().union(*lists))
        self.assertTrue(any(m["verdict"] == "0" and m["master"] == master for m in messages))


class OtherDevices(ProgramTest):
    @unittest.skipUnless(os.path.exists(command("wifi")[0]), "needs ns-3's wifi")
    def test_wifi_as_the_short_range_forms_clusters(self):
        for run in (1, 2, 3):
            output = self.run_program("wifi", f"--RngRun={run}").stdout
            self.assertRegex(output, r" [1-9]\d* members: valid")
