# SPDX-License-Identifier: GPL-2.0-only
"""The channel and the four-node line, from mesh-consensus-line."""

import math
from typing import Any

from matplotlib.figure import Figure

from . import style
from .table import Table

SCHEMES = {
    "short": "Short range",
    "long_direct": "Long range, direct",
    "long_relays": "Long range, relays",
    "both_bound": "Both, bound",
    "both_exact": "Both, exact",
}


def get_look(index: int, scheme: str) -> dict[str, Any]:
    """The exact curve is a band behind the others, as it covers two of them nearly everywhere."""
    if scheme == "both_exact":
        return {"color": "#F3D58A", "linewidth": 4, "zorder": 1}
    return {**style.series(index)}


def draw_outage(table: Table) -> Figure:
    figure, axes = style.single("Distance (m)", "Outage probability")
    for index, (rat, label) in enumerate((("short", "2.4 GHz"), ("long", "868 MHz"))):
        outage = table.numbers(f"outage_{rat}")
        axes.plot(table.numbers("distance_m"), outage, label=label, **style.series(index))
    axes.legend(loc="lower right")
    return figure


def draw_error(table: Table) -> Figure:
    figure, axes = style.single("Spacing (m)", "Probability of error", height=2.8)
    for index, (scheme, label) in enumerate(SCHEMES.items()):
        rows = table.where("scheme", scheme)
        spacings = rows.numbers("spacing_m")
        look = get_look(index, scheme)
        axes.semilogy(spacings, rows.numbers("error_probability"), label=label, **look)
        measured = [error or math.nan for error in rows.numbers("simulated_error")]
        axes.plot(spacings, measured, "o", color=look["color"], fillstyle="none")
    axes.plot([], [], "ko", fillstyle="none", label="Simulated frames")
    axes.set_ylim(1e-14, 3)
    axes.legend(loc="lower right")
    return figure


def draw_latency(table: Table) -> Figure:
    figure = style.new_figure(columns=2)
    panels = figure.subplots(1, 2, sharey=True)
    for axes, kind in zip(panels, ("given success", "with retries")):
        for index, (scheme, label) in enumerate(SCHEMES.items()):
            rows = table.where("scheme", scheme)
            latency = rows.numbers(f"latency_{kind.replace(' ', '_')}_hops")
            axes.plot(rows.numbers("spacing_m"), latency, label=label, **get_look(index, scheme))
        axes.set(title=f"Mean latency {kind}", xlabel="Spacing (m)", ylim=(0, 16))
    panels[0].set_ylabel("Times of a short-range hop")
    panels[0].legend(loc="upper left")
    return figure
