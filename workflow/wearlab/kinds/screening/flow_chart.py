"""A study's rules as a flow chart."""

from graphlib import TopologicalSorter

import pandas as pd
from matplotlib.figure import Figure

from wearlab.publish.theme import BLUE, GREY, panels


def rule_graph(edges: pd.DataFrame) -> Figure:
    needs = edges.groupby("rule").needs.apply(sorted).to_dict()
    depth: dict[str, int] = {}
    above: dict[str, set[str]] = {}
    for rule in TopologicalSorter(needs).static_order():
        depth[rule] = 1 + max((depth[need] for need in needs.get(rule, [])), default=-1)
        above[rule] = {name for need in needs.get(rule, []) for name in (need, *above[need])}
    levels = pd.Series(depth).sort_index()
    figure, (axis,) = panels(1, height_in=0.55 * (levels.max() + 1))
    box = {"boxstyle": "round,pad=0.4", "facecolor": "white", "edgecolor": BLUE}
    nodes = {
        rule: axis.text(
            place - (len(rules) - 1) / 2, level, rule, ha="center", va="center", bbox=box
        )
        for level, rules in levels.groupby(levels)
        for place, rule in enumerate(rules.index)
    }
    for rule, own in needs.items():
        # An edge that a longer path implies would only clutter the chart.
        for need in (need for need in own if not any(need in above[other] for other in own)):
            arrow = {"arrowstyle": "-|>", "color": GREY, "lw": 0.8, "shrinkA": 4, "shrinkB": 4}
            ends = {"xycoords": nodes[rule], "textcoords": nodes[need]}
            axis.annotate("", (0.5, 1), (0.5, 0), arrowprops=arrow, **ends)  # type: ignore[arg-type]
    axis.set(xlim=(-1.6, 1.6), ylim=(levels.max() + 0.5, -0.5))
    axis.set_axis_off()
    return figure
