"""The figure of a diversity study."""

import textwrap

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from wearlab.publish.marks import counted
from wearlab.publish.theme import PALETTE, panels


def usable_share(shares: pd.DataFrame, activities: pd.DataFrame) -> Figure:
    figure, (overall, by_activity) = panels(2, height_in=2.3, sharey=True)
    overall.bar(shares.signal, shares.usable_pct, 0.6, color=PALETTE[: len(shares)])
    overall.plot(shares.signal, shares.published_usable_pct, "kD", label="published")
    overall.set(ylabel="Usable segments (%)", ylim=(0, 105), xlabel="Signal")
    overall.set_title(
        f"{counted(shares.subjects[0], 'subject')}, n = {counted(shares.segments[0], 'segment')}"
    )
    table = activities.pivot(index="activity", columns="signal", values="usable_pct")
    places = np.arange(len(table))
    for index, signal in enumerate(shares.signal):
        by_activity.bar(places + (index - 1) / 4, table[signal], 0.25, label=signal)
    counts = activities.groupby("activity").segments.first()
    ticks = [f"{textwrap.fill(str(name), 12)}\nn = {count}" for name, count in counts.items()]
    by_activity.set_xticks(places, ticks, rotation=90 * (len(ticks) > 5))
    by_activity.set_xlim(-0.7, len(ticks) - 0.3)
    by_activity.set_xlabel("Activity")
    figure.legend(loc="outside lower center", ncols=4)
    return figure
