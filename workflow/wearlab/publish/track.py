"""One recording's heart rate over time."""

import pandas as pd
from matplotlib.figure import Figure

from wearlab.publish.theme import panels


def heart_rate_track(track: pd.DataFrame) -> Figure:
    figure, (axis,) = panels(1, height_in=2.4)
    axis.plot((track.start_s + track.end_s) / 2, track.bpm, ".-", ms=3)
    answered = f"{track.bpm.count()} of {len(track)} windows answered"
    axis.set(xlabel="Time (s)", ylabel="Heart rate (bpm)", title=f"{answered}; not for medical use")
    if track.bpm.count():
        axis.set_ylim(track.bpm.min() - 10, track.bpm.max() + 10)
    axis.grid()
    return figure
