"""Box plots of each trial's error by activity: Figures 9 to 12 of the thesis."""

from textwrap import fill
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from wearlab.kinds.heart_rate.plots._labels import attributed
from wearlab.publish.theme import (
    CHARCOAL,
    PALETTE,
    legend_below,
    log_scale,
    note,
    panels,
    series_labels,
)

_SMALLEST_BPM = 0.1
_PER_ROW = 6
_PATTERNS = [("", "o"), ("////", "s"), ("....", "D")]  # hatch and marker, beyond the palette
_OWN = ["pan_tompkins", "reported"]


def at_site(recordings: pd.DataFrame, site: str) -> Figure:
    chosen = attributed(recordings[(recordings.site == site) & ~recordings.method.isin(_OWN)])
    several = chosen.device.nunique() > 1
    labels = chosen.method + (", " + chosen.device if several else "")
    return _boxes(chosen, labels, f"PPG at the {site}")


def against_devices(recordings: pd.DataFrame, methods: list[str], site: str) -> Figure:
    ours = recordings.method.isin(methods) & (recordings.site == site)
    chosen = attributed(recordings[ours | recordings.method.isin(_OWN)])
    return _boxes(chosen, chosen.method + ", " + chosen.device + ", " + chosen.site, "")


def every_series(recordings: pd.DataFrame) -> Figure:
    return _boxes(recordings, series_labels(attributed(recordings)), "")


def _boxes(recordings: pd.DataFrame, labels: pd.Series, title: str) -> Figure:
    if recordings.trial_error_bpm.isna().all():
        return note(f"{title or 'These sensors'}: no estimate.")
    activities = list(recordings.sort_values("trial", kind="stable").activity.unique())
    series = list(recordings.groupby(labels, sort=False))
    rows = -(-len(activities) // (_PER_ROW if len(series) > 3 else 2 * _PER_ROW))
    per_row = -(-len(activities) // rows)
    figure, axes = panels(rows, 1, 1.9, sharey=True)
    width, handles = 0.84 / len(series), []
    for index, (label, own) in enumerate(series):
        colour, hatch, marker = PALETTE[index % 8], *_PATTERNS[index // 8 % 3]
        style: dict[str, Any] = {"facecolor": colour, "hatch": hatch}
        coverage = own.answered.sum() / own.windows.sum()
        extent = f"n = {own.trial_error_bpm.count()}, coverage {coverage:.1%}"
        handles.append(Patch(label=f"{label}: {extent}", edgecolor="black", lw=0.5, **style))
        for activity, errors in own.dropna(subset="trial_error_bpm").groupby("activity"):
            row, place = divmod(activities.index(activity), per_row)
            values = errors.trial_error_bpm.clip(lower=_SMALLEST_BPM)
            x = place - 0.42 + width * (index + 0.5)
            if len(values) < 4:  # too few for quartiles
                xs = np.full(len(values), x)
                axes[row].plot(xs, values, marker, mfc=colour, mec="black", mew=0.4, ms=4)
                continue
            axes[row].boxplot(
                values,
                positions=[x],
                widths=0.8 * width,
                patch_artist=True,
                manage_ticks=False,
                boxprops=style | {"edgecolor": "black" if hatch else colour, "lw": 1.2},
                medianprops={"color": "white" if colour == CHARCOAL else "black", "lw": 0.6},
                whiskerprops={"lw": 0.5},
                showcaps=False,
                flierprops={"marker": ".", "ms": 2},
            )
    for row, axis in enumerate(axes):
        names = activities[row * per_row : (row + 1) * per_row]
        axis.set_xticks(
            range(len(names)), [fill(n, 90 // per_row, break_long_words=False) for n in names]
        )
        axis.tick_params(axis="x", length=0, labelsize=7 if per_row <= _PER_ROW else 6)
        axis.set_xlim(-0.5, per_row - 0.5)
        for place in range(0, len(names), 2):
            axis.axvspan(place - 0.5, place + 0.5, color="#F3F3F3", lw=0, zorder=0)
        log_scale(axis, "y")
        axis.grid(axis="y")
    axes[0].set_title(title)
    figure.supylabel("Trial error (bpm)")
    legend_below(figure, handles, 2)
    return figure
