# SPDX-License-Identifier: GPL-2.0-only
"""One network, from mesh-consensus-setup."""

from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from . import style
from .table import Table

# The marker and its area in square points.
ROLES = {
    "Master": ("*", 130),
    "CH": ("s", 28),
    "CM": ("o", 12),
    "UnattachedCH": ("D", 22),
    "UnattachedCM": ("v", 14),
    "On": ("P", 18),
    "Off": ("X", 18),
}


def draw_hierarchy(table: Table) -> Figure:
    figure, axes = style.single("x (m)", "y (m)", height=3.8)
    places = dict(zip(table.texts("id"), zip(table.numbers("x_m"), table.numbers("y_m"))))
    heads = dict.fromkeys(table.texts("head"))
    colours = {head: style.COLOURS[index % 6] for index, head in enumerate(heads)}
    for roles, label, look in (
        (("CH",), "Long range", {"color": "#555555", "linestyle": "--", "linewidth": 0.5}),
        (("CM", "UnattachedCM"), "Short range", {"color": "k", "linewidth": 0.9}),
    ):
        edges = [
            (places[node], places[parent])
            for node, role, parent in zip(*map(table.texts, ("id", "role", "parent")))
            if role in roles and parent in places
        ]
        axes.add_collection(LineCollection(edges, label=label, **look))
    for role, (marker, area) in reversed(ROLES.items()):
        nodes = table.where("role", role)
        if nodes.rows:
            mark = {"marker": marker, "s": area, "edgecolors": "k", "linewidths": 0.4, "zorder": 3}
            fill = [colours[head] for head in nodes.texts("head")]
            axes.scatter(nodes.numbers("x_m"), nodes.numbers("y_m"), c=fill, **mark)
            axes.scatter([], [], c="#BBBBBB", label=role, **mark)
    axes.set_aspect("equal", adjustable="datalim")
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncol=3)
    return figure


ROLE_COLOURS = {
    "On": "#DDDDDD",
    "UnattachedCM": "#F0E442",
    "CM": "#A6D4F0",
    "UnattachedCH": "#E69F00",
    "CH": "#0072B2",
    "Master": "#000000",
}


def draw_timeline(table: Table) -> Figure:
    figure = style.new_figure(columns=2, height=3.2)
    axes = figure.add_subplot(xlabel="Time (s)", ylabel="Node")
    times = table.numbers("time_s")
    end = 1.15 * max(times, default=1)
    spans: dict[str, list[list[tuple[float, float]]]] = {}
    until: dict[float, float] = {}
    for time, node, role in reversed(list(zip(times, table.numbers("id"), table.texts("role")))):
        top, bottom, stop = node + 0.42, node - 0.42, until.get(node, end)
        corners = [(time, top), (stop, top), (stop, bottom), (time, bottom)]
        spans.setdefault(role, []).append(corners)
        until[node] = time
    for role, colour in ROLE_COLOURS.items():
        bars = PolyCollection(spans.get(role, []), facecolors=colour, linewidths=0, label=role)
        axes.add_collection(bars)
    axes.set(xlim=(0, end), ylim=(-1, max(until, default=0) + 1))
    axes.grid(False)
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncol=len(ROLE_COLOURS))
    return figure
