"""When each of a subject's streams has samples, over the trials."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from wearlab.publish.names import name, sensor
from wearlab.publish.theme import (
    BLUE,
    ORANGE,
    panels,
)

_SENSOR = ["device", "site", "kind"]
_SHADE = "#E3E3E3"


def timeline(subject: str, stretches: pd.DataFrame, trials: pd.DataFrame) -> Figure:
    sessions = list(stretches.groupby("session"))
    most = max(len(own[_SENSOR].drop_duplicates()) for _, own in sessions)
    figure, axes = panels(len(sessions), 1, 1.3 + 0.22 * most)
    for axis, (session, own) in zip(axes, sessions, strict=True):
        during = trials[trials.session == session]
        frame = during if len(during) else own
        zero_s, length_s = frame.start_s.min(), max(frame.end_s.max() - frame.start_s.min(), 1)
        lanes = list(own.groupby(_SENSOR))
        for place, (_, lane) in enumerate(lanes):
            widths_s = np.maximum(lane.end_s - lane.start_s, length_s / 500)
            colour = ORANGE if lane.role.iloc[0] else BLUE
            bars = np.column_stack([lane.start_s - zero_s, widths_s]) / 60
            axis.broken_barh(list(map(tuple, bars)), (place - 0.3, 0.6), color=colour, lw=0)
            away_s = max(lane.start_s.min() - zero_s - length_s, zero_s - lane.end_s.max())
            if away_s > 0.1 * length_s:
                side = "after" if lane.start_s.min() > zero_s else "before"
                axis.text(0, place, f"{away_s / 3600:.2f} h {side} the trials", va="center")
        for trial in during.itertuples():
            span = (trial.start_s - zero_s) / 60, (trial.end_s - zero_s) / 60
            axis.axvspan(*span, facecolor=_SHADE, edgecolor="white", zorder=0)
        names = axis.secondary_xaxis("top")
        middles = ((during.start_s + during.end_s) / 2 - zero_s) / 60
        names.set_xticks(middles, during.activity.map(name), rotation=90 if len(during) > 3 else 0)
        axis.set_yticks(range(len(lanes)), [f"{sensor(*key[:2])}, {key[2]}" for key, _ in lanes])
        axis.set(xlim=(-0.1 * length_s / 60, 1.1 * length_s / 60), ylim=(len(lanes) - 0.5, -0.5))
        axis.set_xlabel(f"Subject {subject}, session {session}: time from the first trial (min)")
    key = {"Samples": BLUE, "Reference": ORANGE, "Trial": _SHADE}
    handles = [Patch(color=colour, label=label) for label, colour in key.items()]
    figure.legend(handles=handles, loc="outside lower center", ncols=3)
    return figure
