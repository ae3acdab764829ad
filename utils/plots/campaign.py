# SPDX-License-Identifier: GPL-2.0-only
"""The distributions and the handshakes, from mesh-consensus-campaign."""

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from . import style
from .table import Table


def draw_pmf(table: Table, measure: str, x_label: str) -> Figure:
    figure, axes = style.single(x_label, "Probability")
    for index, (radius, rows) in enumerate(
        table.where("measure", measure).groups("radius_m").items()
    ):
        axes.errorbar(
            rows.numbers("count"),
            rows.numbers("probability"),
            rows.errors("probability"),
            label=style.plain(f"Radius {radius} m"),
            linewidth=0.8,
            **style.marked(index),
        )
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.legend()
    return figure


def draw_masters(table: Table) -> Figure:
    return draw_pmf(table, "masters", "Masters")


def draw_cluster_heads(table: Table) -> Figure:
    return draw_pmf(table, "cluster_heads", "Cluster heads, without the Masters")


def draw_handshakes(table: Table) -> Figure:
    figure = style.new_figure(columns=2, height=2.6)
    panels = figure.subplots(1, 2, sharey=True)
    places = range(len(table.rows))
    kinds = (("hello", "HELLO", ""), ("poke", "POKE", "////"), ("update", "T_UPDATE", "...."))
    for axes, rat in zip(panels, ("short", "long")):
        for index, (kind, label, hatch) in enumerate(kinds):
            axes.bar(
                [place + (index - 1) * 0.25 for place in places],
                table.numbers(f"{kind}_{rat}"),
                0.23,
                yerr=table.errors(f"{kind}_{rat}"),
                label=label,
                color=style.COLOURS[index],
                hatch=hatch,
                edgecolor="white",
                log=True,
            )
        axes.set_xticks(places, [style.plain(radius) for radius in table.texts("radius_m")])
        axes.set(title=f"{rat.capitalize()} range", xlabel="Radius (m)")
    panels[0].set(ylabel="Mean handshakes")

    for column, label, line in (("complete", "N(N−1)/2", "--"), ("tree", "N−1", ":")):
        for bound in table.numbers(f"bound_{column}")[:1]:
            panels[1].axhline(bound, color="k", linestyle=line, label=f"Long range alone: {label}")
    panels[1].errorbar(
        places,
        table.numbers("baseline_hello_long"),
        table.errors("baseline_hello_long"),
        fmt="kD",
        label="Long range alone: simulated",
    )
    tallest = max([10.0, *table.numbers("bound_complete"), *table.numbers("hello_short")])
    panels[1].set_ylim(0.7, 2 * tallest)
    panels[1].legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return figure
