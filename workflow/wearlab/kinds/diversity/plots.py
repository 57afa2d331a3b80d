"""The figure of a diversity study."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from wearlab.papers.mhealth_symposium.published import USABLE_PCT
from wearlab.publish.names import name
from wearlab.publish.theme import COLUMN_IN, PALETTE, panels, wrapped
from wearlab.publish.words import counted


def usable_share(shares: pd.DataFrame, activities: pd.DataFrame) -> Figure:
    several = activities.activity.nunique() > 1
    figure, axes = panels(2 if several else 1, height_in=2.3, sharey=True)
    overall, by_activity = axes[0], axes[-1]
    overall.bar(shares.signal.map(name), shares.usable_pct, 0.6, color=PALETTE[: len(shares)])
    overall.plot(shares.signal.map(name), shares.signal.map(USABLE_PCT), "kD", label="Published")
    overall.set(ylabel="Usable segments (%)", ylim=(0, 105), xlabel="Signal")
    overall.set_title(
        f"{counted(shares.subjects[0], 'subject')}, n = {counted(shares.segments[0], 'segment')}"
    )
    if not several:
        figure.set_figwidth(COLUMN_IN)
        figure.legend(loc="outside lower center")
        return figure
    table = activities.pivot(index="activity", columns="signal", values="usable_pct")
    places = np.arange(len(table))
    for index, signal in enumerate(shares.signal):
        bars = by_activity.bar(places + (index - 1) / 4, table[signal], 0.25, label=name(signal))
        zeros = ["0" if share == 0 else "" for share in table[signal]]
        by_activity.bar_label(bars, zeros, size=7)
    counts = activities.groupby("activity").segments.first()
    ticks = [f"{wrapped(name(each), 12, 3)}\nn = {count}" for each, count in counts.items()]
    by_activity.set_xticks(places, ticks, rotation=90 if len(ticks) > 5 else 0)
    by_activity.set_xlim(-0.7, len(ticks) - 0.3)
    by_activity.set_xlabel("Activity")
    figure.legend(loc="outside lower center", ncols=4)
    return figure
