"""False positives and power of the permutation tests."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter
from matplotlib.transforms import offset_copy

from wearlab.publish.theme import GREY, note, panels

_TESTS = {"exact": "Exact test", "thesis": "Thesis's test"}


def calibration(table: pd.DataFrame) -> Figure:
    drawers = {"false_positives": _false_positives, "power": _power}
    measures = [measure for measure in drawers if (table.measure == measure).any()]
    if not measures:
        return note("No cohort was simulated.")
    figure, axes = panels(len(measures), height_in=2.2)
    for axis, measure in zip(axes, measures, strict=True):
        drawers[measure](axis, table[table.measure == measure])
        axis.set(ylim=(-0.03, 1.03), ylabel="Cohorts with p < 0.05")
        axis.yaxis.set_major_formatter(PercentFormatter(1))
    return figure


def _false_positives(axis: Axes, rows: pd.DataFrame) -> None:
    places = range(len(rows))
    axis.errorbar(places, rows.rate, _bars(rows), fmt="o", color="black", capsize=3, clip_on=False)
    for place, row in zip(places, rows.itertuples(), strict=True):
        axis.text(place + 0.06, row.rate_high, f"{row.significant} of {row.cohorts}", va="center")
    axis.axhline(0.05, color=GREY, linestyle="--", linewidth=0.8, label="Nominal 5%")
    axis.set_xticks(places, rows.test.map(_TESTS))
    axis.set(xlim=(-0.5, len(rows) - 0.5), title=f"Pure noise, {rows.subjects.iloc[0]} subjects")
    axis.legend(loc="upper left")


def _power(axis: Axes, rows: pd.DataFrame) -> None:
    effects = rows.groupby("effect_sd")
    for i, (effect, curve) in enumerate(effects):
        needed = curve.subjects_needed.iloc[0]
        reach = "80% not reached" if pd.isna(needed) else f"80% by {needed:g} subjects"
        # Nudged apart, so that intervals at one size do not hide each other.
        nudge = offset_copy(
            axis.transData, axis.get_figure(root=True), 4 * i - 2 * (len(effects) - 1), 0, "points"
        )
        label = f"{effect:g} SD: {reach}"
        axis.errorbar(
            curve.subjects, curve.rate, _bars(curve), fmt="o-", ms=4, label=label, transform=nudge
        )
    axis.axhline(0.8, color=GREY, linestyle="--", linewidth=0.8)
    axis.set_xticks(sorted(set(rows.subjects)))
    axis.set(xlim=(0.75 * rows.subjects.min(), 1.06 * rows.subjects.max()), xlabel="Subjects")
    axis.set_title(f"Power of the exact test, {rows.cohorts.iloc[0]} cohorts a point")
    axis.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=2)


def _bars(rows: pd.DataFrame) -> list[pd.Series]:
    return [rows.rate - rows.rate_low, rows.rate_high - rows.rate]
