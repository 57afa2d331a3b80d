"""One recording's heart rate over time."""

import pandas as pd
from matplotlib.figure import Figure

from wearlab.publish.theme import BLUE, legend_below, panels

LOW_QUALITY = 0.5
_LIGHT_GREY = "#B0B0B0"


def _tally(track: pd.DataFrame) -> str:
    answered = f"{track.bpm.count():,} of {len(track):,} windows answered"
    if track.quality.isna().all():
        return answered
    return f"{answered}, {_is_low(track).sum():,} of them of low quality"


def heart_rate_track(track: pd.DataFrame) -> Figure:
    figure, (axis,) = panels(1, height_in=2.4)
    span_s = track.end_s.max()
    unit, unit_s = ("h", 3600) if span_s > 14_400 else ("min", 60) if span_s > 900 else ("s", 1)
    time, low = (track.start_s + track.end_s) / 2 / unit_s, _is_low(track)
    (poor,) = axis.plot(time[low], track.bpm[low], "x", ms=3, mew=0.7, color=_LIGHT_GREY)
    (good,) = axis.plot(time, track.bpm.mask(low), ".-", ms=3, color=BLUE)
    title = f"{_tally(track)}; not for medical use"
    axis.set(xlabel=f"Time ({unit})", ylabel="Heart rate (bpm)", title=title)
    axis.set_xlim(0, span_s / unit_s)
    if track.bpm.count():
        axis.set_ylim(track.bpm.min() - 10, track.bpm.max() + 10)
    axis.grid()
    if low.any():
        good.set_label(f"Quality {LOW_QUALITY:g} or more")
        poor.set_label(f"Quality below {LOW_QUALITY:g}: may be far off")
        legend_below(figure, [good, poor], 2)
    return figure


def _is_low(track: pd.DataFrame) -> pd.Series:
    return track.bpm.notna() & (track.quality < LOW_QUALITY)
