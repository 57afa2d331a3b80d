"""How far each method's stated quality can be trusted."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import PercentFormatter

from wearlab.kinds.heart_rate.plots import SMALLEST_BPM
from wearlab.publish.names import name, sensor
from wearlab.publish.theme import (
    GREY,
    PALETTE,
    YELLOW,
    legend_below,
    log_scale,
    note,
    panels,
    wrapped,
)

_COLOURS = ["#999999" if colour == YELLOW else colour for colour in PALETTE]  # yellow lines vanish
_DASHES = [("-", "o"), ("--", "s"), (":", "^")]
_FEWEST_WINDOWS = 20  # a share or a mean of fewer is mostly chance


def quality(curves: pd.DataFrame) -> Figure:
    """A row for each sensor: reliability, then error against coverage."""
    if (curves.kept_windows >= _FEWEST_WINDOWS).sum() < 2:
        return note("No method gave enough estimates, of different qualities, for a curve.")
    styles = {method: _style(place) for place, method in enumerate(curves.method.unique())}
    sensors = curves.groupby(["device", "site"])
    figure, axes = panels(2 * len(sensors), columns=2, height_in=2.3)
    for ((device, site), own), left, right in zip(sensors, axes[::2], axes[1::2], strict=True):
        for method, style in styles.items():
            bins = own[own.method == method]
            full = bins[bins.windows >= _FEWEST_WINDOWS]
            left.plot(full.mean_quality, full.within_5_bpm, **style)
            kept = bins[bins.kept_windows >= _FEWEST_WINDOWS]
            right.plot(kept.coverage, kept.kept_mae_bpm.clip(lower=SMALLEST_BPM), **style)
        _label(left, right, wrapped(sensor(device, site), 50, 2))
    counts = curves.groupby("method").windows.sum()
    handles = [
        Line2D([], [], label=f"{name(method)}: n = {counts[method]:,}", **style)
        for method, style in styles.items()
    ]
    legend_below(figure, handles, 3, handlelength=3)
    return figure


def _style(place: int) -> dict[str, Any]:
    turn, colour = divmod(place, len(_COLOURS))
    dashes, marker = _DASHES[turn % len(_DASHES)]
    return {"color": _COLOURS[colour], "ls": dashes, "marker": marker, "ms": 2.5, "mew": 0}


def _label(reliability: Axes, error: Axes, title: str) -> None:
    shares = (-0.02, 1.02)
    reliability.plot([0, 1], [0, 1], color=GREY, lw=0.6, ls=(0, (1, 3)), zorder=1)
    reliability.set(title=title, xlim=shares, ylim=shares)
    reliability.set(xlabel="Mean stated quality", ylabel="Share within 5 bpm")
    error.set(title=title, xlim=shares)
    error.set(xlabel="Coverage, as low quality is dropped", ylabel="Mean absolute error (bpm)")
    reliability.yaxis.set_major_formatter(PercentFormatter(1))
    error.xaxis.set_major_formatter(PercentFormatter(1))
    low, high = error.dataLim.intervaly if error.dataLim.y1 > 0 else (1, 1)
    error.set_ylim(low / 1.8, high * 1.8)  # wide enough to hold a tick
    log_scale(error, "y")
    error.grid(axis="y")
