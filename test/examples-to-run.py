# SPDX-License-Identifier: GPL-2.0-only
"""The examples that ns-3's test.py runs: (command, run at all, run under valgrind)."""

cpp_examples = [
    ("mesh-consensus-minimal", "True", "True"),
    ("mesh-consensus-path-loss", "True", "True"),
    ("mesh-consensus-setup --nodes=20", "True", "True"),
]

python_examples = []
