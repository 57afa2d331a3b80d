"""Figures of a respiration study."""

import pandas as pd
from matplotlib.figure import Figure

from wearlab.plots.theme import BLUE, GREY, note, panels, series_labels


def agreement(windows: pd.DataFrame) -> Figure:
    paired = windows.dropna(subset=["breaths_per_min", "reference_per_min"])
    if paired.empty:
        return note("No window has both an estimate and marked breaths.")
    series = paired.groupby(series_labels(paired))
    figure, axes = panels(len(series), sharex=True, sharey=True)
    for axis, (label, rows) in zip(axes, series, strict=True):
        axis.axline((10, 10), slope=1, color=GREY, linewidth=0.6)
        x, y = rows.reference_per_min, rows.breaths_per_min
        axis.scatter(x, y, s=5, color=BLUE, alpha=0.4, linewidths=0, rasterized=True)
        axis.set_title(str(label))
    figure.supxlabel("Marked breaths a minute")
    figure.supylabel("Estimated breaths a minute")
    return figure
