"""Calibration and agreement plots: a row for each sensor's channel, a column for each model."""

from collections.abc import Iterator

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wearlab.kinds.armband.tables import SERIES
from wearlab.publish.marks import extent
from wearlab.publish.names import phrase, sensor
from wearlab.publish.theme import (
    BLUE,
    GREY,
    ORANGE,
    note,
    panels,
    wrapped,
)
from wearlab.publish.words import counted

_PANEL = [*SERIES, "model"]


def fits(pairs: pd.DataFrame, curves: pd.DataFrame, scores: pd.DataFrame, quantity: str) -> Figure:
    if curves.empty:
        return note("Too few readings to fit a calibration.")
    figure, axes = _grid(curves)
    for axis, curve, _ in _titled(axes, curves, scores[scores.scored_on == "fitted data"]):
        for reach, alpha in ((curve.prediction, 0.15), (curve.confidence, 0.45)):
            low, high = curve.fitted - reach, curve.fitted + reach
            axis.fill_between(curve.reading, low, high, color=ORANGE, alpha=alpha, linewidth=0)
        own = pairs.merge(curve[SERIES].head(1))
        _dots(axis, own.reading, own.reference)
        axis.plot(curve.reading, curve.fitted, color=ORANGE)
        unit = curve.unit.iloc[0]
        axis.set(xlabel=f"Uncalibrated {quantity} ({unit})", ylabel=f"Reference ({unit})")
    return figure


def agreement(differences: pd.DataFrame, scores: pd.DataFrame) -> Figure:
    if len(differences) < 2:
        return note("Too few readings to leave any out.")
    figure, axes = _grid(differences)
    left_out = scores[scores.scored_on.str.endswith("left out")]
    for axis, own, score in _titled(axes, differences, left_out):
        _dots(axis, own["mean"], own.difference)
        for level, style in ((score.bias, "-"), (score.loa_low, "--"), (score.loa_high, "--")):
            axis.axhline(level, color=GREY, linestyle=style, linewidth=0.8)
        axis.set(
            xlabel=f"Mean of estimate and reference ({score.unit})",
            ylabel=f"Estimate − reference ({score.unit})",
        )
    return figure


def _grid(table: pd.DataFrame) -> tuple[Figure, list[Axes]]:
    return panels(len(table[_PANEL].drop_duplicates()), columns=2, height_in=2.3, sharey=True)


def _titled(
    axes: list[Axes], table: pd.DataFrame, scores: pd.DataFrame
) -> Iterator[tuple[Axes, pd.DataFrame, pd.Series]]:
    for axis, (_, rows) in zip(axes, table.groupby(_PANEL), strict=True):
        score = scores.merge(rows[_PANEL].head(1)).iloc[0]
        device, site, channel, model = score[_PANEL]
        axis.set_title(
            wrapped(f"{sensor(device, site)}, {phrase(channel)}: {phrase(model)}", 55)
            + "\n"
            + f"{counted(score.subjects, 'subject')}, {extent(score.n, 'window', score.coverage)}"
        )
        yield axis, rows, score


def _dots(axis: Axes, x: pd.Series, y: pd.Series) -> None:
    axis.scatter(x, y, s=7, color=BLUE, alpha=0.6, linewidths=0, rasterized=len(x) > 2000)
