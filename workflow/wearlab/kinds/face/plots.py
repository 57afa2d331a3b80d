"""Error and coverage of each clip of a face."""

from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from wearlab.publish.marks import MARKERS
from wearlab.publish.names import name
from wearlab.publish.theme import (
    note,
    panels,
)
from wearlab.publish.words import counted


def clip_errors(clips: pd.DataFrame) -> Figure:
    if len(clips) < 2:
        return note("Fewer than two clips have a reference.")
    figure, (error, coverage) = panels(2, columns=2, height_in=2.4)
    tones = list(clips.skin_tone.unique())
    activities = list(clips.groupby("activity"))
    shifts = (np.arange(len(activities)) - (len(activities) - 1) / 2) * 0.4 / len(activities)
    for shift, (activity, own), marker in zip(shifts, activities, cycle(MARKERS)):
        places = own.skin_tone.map(tones.index) + shift
        error.plot(places, own.mae_bpm, marker, clip_on=False)
        coverage.plot(places, 100 * own.coverage, marker, label=name(activity))
    ticks = [
        f"{name(tone)}\n{counted(len(own), 'clip')}\nn = {own.n.sum()}"
        for tone, own in clips.groupby("skin_tone", sort=False)
    ]
    for axis in (error, coverage):
        axis.set_xticks(range(len(tones)), ticks)
        axis.set(xlabel="Skin tone", xlim=(-0.5, len(tones) - 0.5))
    error.set(ylabel="Mean absolute error (bpm)", ylim=(0, None))
    coverage.set(ylabel="Coverage (%)", ylim=(-5, 105))
    figure.legend(loc="outside lower center", ncols=4)
    return figure
