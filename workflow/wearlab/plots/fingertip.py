"""Figures of a fingertip study."""

import pandas as pd
from matplotlib.figure import Figure

from wearlab.plots.theme import BLUE, GREEN, GREY, VERMILION, note, panels

_STYLES = {"red": (VERMILION, "o"), "green": (GREEN, "s"), "blue": (BLUE, "^")}


def agreement(recordings: pd.DataFrame) -> Figure:
    paired = recordings.dropna(subset=["median_bpm", "reference_bpm"])
    if paired.empty:
        return note("No recording has both a heart rate and a reference.")
    figure, (rates, errors) = panels(2, height_in=2.4)
    middle_bpm = paired.reference_bpm.iloc[0]
    rates.axline((middle_bpm, middle_bpm), slope=1, color=GREY, linewidth=0.6)
    for channel, rows in paired.groupby("channel"):
        colour, marker = _STYLES.get(str(channel), (GREY, "D"))
        rates.scatter(rows.reference_bpm, rows.median_bpm, 16, colour, marker=marker, label=channel)
        errors.scatter(rows.quality, rows.median_error_bpm, 16, colour, marker=marker)
    rates.set(xlabel="Reference (bpm)", ylabel="Camera (bpm)")
    errors.set(xlabel="Mean quality", ylabel="Median error (bpm)", xlim=(0, 1.03), ylim=(0, None))
    figure.legend(title="Channel", loc="outside right center")
    return figure
