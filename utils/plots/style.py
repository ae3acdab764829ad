# SPDX-License-Identifier: GPL-2.0-only
"""One look for all figures: the size of a journal column, and readable in grey."""

from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure

COLUMN_INCHES = 3.5
# Okabe and Ito's colours, which suit colour-blind readers.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"]
LINES = ["-", "--", "-.", ":"]
MARKERS = ["o", "s", "^", "D", "v", "P", "X"]


def apply() -> None:
    matplotlib.rcParams.update(
        {
            "font.size": 8,
            "legend.fontsize": 7,
            "legend.frameon": False,
            "axes.grid": True,
            "axes.axisbelow": True,
            "axes.spines.top": False,
            "axes.spines.right": False,
            "grid.color": "#E6E6E6",
            "lines.linewidth": 1.2,
            "lines.markersize": 3,
            "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
            "svg.hashsalt": "mesh-consensus",  # the same data give the same bytes
        }
    )


def series(index: int) -> dict[str, str]:
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": LINES[index % len(LINES)]}


def marked(index: int) -> dict[str, str]:
    return {**series(index), "marker": MARKERS[index % len(MARKERS)]}


def plain(text: str) -> str:
    """Keep matplotlib from reading a label as a formula."""
    return text.replace("$", r"\$")


def new_figure(columns: int = 1, height: float = 2.4) -> Figure:
    return Figure(figsize=(COLUMN_INCHES * columns, height), constrained_layout=True)


def single(x_label: str, y_label: str, height: float = 2.4) -> tuple[Figure, Any]:
    figure = new_figure(height=height)
    return figure, figure.add_subplot(xlabel=x_label, ylabel=y_label)


def save(figure: Figure, stem: Path) -> None:
    for suffix, undated in (("svg", {"Date": None}), ("pdf", {"CreationDate": None})):
        draft = stem.with_name(f".{stem.name}.part")
        try:
            figure.savefig(draft, format=suffix, metadata=undated)
            draft.replace(f"{stem}.{suffix}")
        finally:
            draft.unlink(missing_ok=True)
