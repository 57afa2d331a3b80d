"""Figures of a fingertip study."""

import pandas as pd
from matplotlib.figure import Figure

from wearlab.publish.marks import extent, identity
from wearlab.publish.names import name, sensor
from wearlab.publish.theme import (
    BLUE,
    GREEN,
    GREY,
    VERMILION,
    note,
    panels,
    wrapped,
)
from wearlab.publish.words import counted

_STYLES = {"red": (VERMILION, "o"), "green": (GREEN, "s"), "blue": (BLUE, "^")}


def agreement(recordings: pd.DataFrame, scores: pd.DataFrame) -> Figure:
    paired = recordings.dropna(subset=["median_bpm", "reference_bpm"])
    scores = scores.dropna(subset="mae_bpm")
    if scores.empty or len(paired) < 2:
        return note("Under two recordings have a rate and a reference: see the table recordings.")
    figure, axes = panels(2 * len(scores), columns=2, height_in=2.6)
    keys = {}
    for rates, errors, score in zip(axes[::2], axes[1::2], scores.to_dict("records"), strict=True):
        own = paired[(paired.device == score["device"]) & (paired.site == score["site"])]
        for channel, rows in own.groupby("channel"):
            colour, marker = _STYLES.get(str(channel), (GREY, "D"))
            keys[str(channel)] = rates.scatter(
                rows.reference_bpm, rows.median_bpm, 16, colour, marker=marker
            )
            errors.scatter(
                rows.quality, rows.median_error_bpm, 16, colour, marker=marker, clip_on=False
            )
        identity(rates)
        shown = f"{len(own)} of {counted(score['recordings'], 'recording')}"
        rates.set_title(wrapped(f"{sensor(score['device'], score['site'])}: {shown}", 52))
        rates.set(xlabel="Reference (bpm)", ylabel="Camera (bpm)")
        errors.set_title(extent(score["windows"], "window", score["coverage"]))
        errors.set(
            xlabel="Mean quality", ylabel="Median error (bpm)", xlim=(0, 1.03), ylim=(0, None)
        )
    labels = [f"{name(channel)} channel" for channel in keys]
    figure.legend(keys.values(), labels, loc="outside lower center", ncols=4)
    return figure
