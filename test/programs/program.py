# SPDX-License-Identifier: GPL-2.0-only
"""Runs the example programs as a user would, and audits their files without the module's code."""

import collections
import csv
import json
import os
import pathlib
import subprocess
import tempfile
import unittest

ROOT = pathlib.Path(__file__).resolve().parents[2]
HOUR_NS = 3600 * 10**9


def command(program, *flags):
    return [os.path.join(os.environ["MESH_CONSENSUS_BIN"], "mesh-consensus-" + program), *flags]


def nanoseconds(text):
    whole, fraction = text.split(".")
    return int(whole + fraction.ljust(9, "0"))


def fullest_hour_ns(frames):
    """The most on-time of any node in any hour. That hour starts with one of its frames."""
    by_node = collections.defaultdict(list)
    for frame in frames:
        start = nanoseconds(frame["start_s"])
        by_node[frame["node"]].append((start, start + nanoseconds(frame["duration_s"])))
    fullest = 0
    for bursts in by_node.values():
        last = inside = 0
        for start, end in bursts:
            while last < len(bursts) and bursts[last][0] < start + HOUR_NS:
                inside += bursts[last][1] - bursts[last][0]
                last += 1
            fullest = max(fullest, inside - max(0, bursts[last - 1][1] - start - HOUR_NS))
            inside -= end - start
    return fullest


class ProgramTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = pathlib.Path(scratch.name)

    def run_program(self, program, *flags, status=0):
        result = subprocess.run(
            command(program, *flags), cwd=self.folder, capture_output=True, text=True
        )
        self.assertEqual(result.returncode, status, result.stderr)
        return result

    def assert_refused(self, program, flags, *words):
        """One line of error, no output, and no file changed."""
        before = self.snapshot()
        result = self.run_program(program, *flags, status=1)
        self.assertEqual((result.stdout, len(result.stderr.splitlines())), ("", 1), result.stderr)
        for word in words:
            self.assertIn(word, result.stderr)
        self.assertEqual(self.snapshot(), before)

    def snapshot(self, name=""):
        top = self.folder / name
        return {p.relative_to(top): p.read_bytes() for p in top.rglob("*") if p.is_file()}

    def read_csv(self, name):
        with open(self.folder / name, newline="") as file:
            return list(csv.DictReader(file))

    def read_json(self, name="summary.json"):
        return json.loads((self.folder / name).read_text())
