"""One recording's vital signs on a common time axis."""

import textwrap

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wearlab.publish.marks import extent
from wearlab.publish.names import phrase
from wearlab.publish.theme import (
    BLUE,
    GREEN,
    GREY,
    note,
    panels,
    wrapped,
)

_NAMES = {
    "heart_rate": "Heart rate",
    "spo2": "SpO₂",
    "temperature": "Temperature",
    "movement": "Movement",
    "skin_conductance": "Skin conductance",
}


def over_time(trends: pd.DataFrame, signs: pd.DataFrame) -> Figure:
    if trends.value.count() < 2:
        return note("Fewer than two windows have a value: the table of vital signs says why.")
    figure, axes = panels(len(signs), columns=1, height_in=1.2, sharex=True)
    for axis, sign in zip(axes, signs.to_dict("records"), strict=True):
        source = ", ".join(map(phrase, sign["source"].split(", ")))
        own = trends[trends.vital == sign["vital"]]
        axis.set_title(wrapped(f"{_NAMES[sign['vital']]} ({source})", 70), loc="left")
        axis.set_title(extent(sign["windows"], "window", sign["coverage"]), loc="right")
        axis.set_ylabel(sign["unit"])
        if not sign["windows"]:
            text = textwrap.fill(f"No value: {sign['reason']}", 100)
            axis.text(0.5, 0.5, text, ha="center", va="center", transform=axis.transAxes)
            axis.set_yticks([])
            continue
        minutes = (own.start_s + own.end_s) / 120
        axis.plot(minutes, own.value, ".-", color=BLUE, markersize=2, rasterized=len(own) > 2000)
        gaps = minutes[own.value.isna()]
        along_bottom = axis.get_xaxis_transform()
        axis.plot(gaps, np.full(len(gaps), 0.04), "|", color=GREY, transform=along_bottom)
        _band(axis, np.array([sign["lower_limit"], sign["upper_limit"]], dtype=float).tolist())
    axes[-1].set_xlabel(f"Time (min) in session {signs.session[0]} of subject {signs.subject[0]}")
    return figure


def _band(axis: Axes, limits: list[float]) -> None:
    """A side without a limit runs to the edge of the panel."""
    stated = np.isfinite(limits)
    if not stated.any():
        return
    axis.update_datalim([(0, limit) for limit in np.array(limits)[stated]], updatex=False)
    axis.autoscale(axis="y")
    edges = axis.get_ylim()
    axis.axhspan(*np.where(stated, limits, edges), color=GREEN, alpha=0.15, linewidth=0)
    axis.set_ylim(edges)
