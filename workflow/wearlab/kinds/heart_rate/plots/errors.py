"""Figures of a heart-rate study."""

from textwrap import fill

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.ticker import FormatStrFormatter

from wearlab.arrays import Floats
from wearlab.kinds.heart_rate.plots._labels import attributed
from wearlab.publish.theme import (
    BLUE,
    SKY,
    VERMILION,
    beside_rows,
    log_scale,
    note,
    panels,
    series_labels,
)

_SERIES = ["method", "device", "site"]
_SMALLEST_BPM = 0.1  # where the logarithmic axis ends


def error_by_method(recordings: pd.DataFrame, scores: pd.DataFrame) -> Figure:
    figure, (axis,) = panels(1, height_in=0.5 + 0.28 * len(scores))
    errors = recordings.groupby(_SERIES).mae_bpm
    jitter = np.random.default_rng(0)
    for place, row in enumerate(scores.itertuples()):
        dots = errors.get_group((row.method, row.device, row.site)).clip(lower=_SMALLEST_BPM)
        heights = place + jitter.uniform(-0.25, 0.25, len(dots))
        axis.plot(dots, heights, "o", ms=2.5, color=SKY, mew=0, alpha=0.8)
        axis.plot([row.mae_low, row.mae_high], [place, place], color="black")
        axis.plot(max(row.mae_bpm, _SMALLEST_BPM), place, "D", ms=4, color="black")
    axis.set_yticks(range(len(scores)), series_labels(attributed(scores)))
    axis.set_ylim(len(scores) - 0.5, -0.5)
    log_scale(axis)
    axis.set_xlabel("Mean absolute error (bpm)")
    axis.grid(axis="x")
    figures = [
        (f"{row.mae_bpm:.2f} bpm" if row.recordings else "no estimate")
        + f", n = {row.recordings}, coverage {row.coverage:.1%}"
        for row in scores.itertuples()
    ]
    beside_rows(axis, figures)
    return figure


def bland_altman(density: pd.DataFrame, scores: pd.DataFrame) -> Figure:
    if density.empty:
        return note("No method gave an estimate.")
    figure, axes = panels(len(scores), height_in=1.8, sharex=True)
    # The counts come in bins 2 bpm wide.
    means = np.arange(density.mean_bpm.min() - 1, density.mean_bpm.max() + 2, 2)
    reach = density.difference_bpm.abs().max() + 5
    differences = np.arange(-reach, reach + 1, 2)
    norm = LogNorm(1, max(density.windows.max(), 10))
    for axis, row, label in zip(
        axes, scores.itertuples(), series_labels(scores, "\n"), strict=True
    ):
        cells = density[(density[_SERIES] == [row.method, row.device, row.site]).all(axis=1)]
        counts, _, _ = np.histogram2d(
            cells.difference_bpm, cells.mean_bpm, (differences, means), weights=cells.windows
        )
        image = _image(axis, np.ma.masked_equal(counts, 0), means, differences, "viridis_r")
        image.set_norm(norm)
        axis.axhline(row.bias_bpm, color=VERMILION, lw=0.6)
        for limit in (row.loa_lower_bpm, row.loa_upper_bpm):
            axis.axhline(limit, color=VERMILION, lw=0.6, ls="--")
        shown = np.abs([5, row.loa_lower_bpm, row.loa_upper_bpm, *cells.difference_bpm])
        axis.set_ylim(-1.15 * np.nanmax(shown), 1.15 * np.nanmax(shown))
        limits = f"{row.bias_bpm:.1f} ({row.loa_lower_bpm:.1f} to {row.loa_upper_bpm:.1f}) bpm"
        extent = f"n = {cells.windows.sum():,} windows ({row.coverage:.1%})"
        axis.set_title(f"{label}\n{limits if len(cells) > 1 else ''}\n{extent}", fontsize=7)
    figure.supxlabel("Mean of estimate and reference (bpm)")
    figure.supylabel("Estimate − reference (bpm)")
    shrink = min(1.0, 3 / len(scores))
    bar = figure.colorbar(image, ax=axes, label="Windows", shrink=shrink)
    bar.ax.yaxis.set_major_formatter(FormatStrFormatter("%g"))
    return figure


def spectrogram(spectra: pd.DataFrame, tracks: pd.DataFrame) -> Figure:
    if spectra.empty:
        return note("No PPG recording gave an estimate.")
    examples, methods = list(spectra.example.unique()), list(tracks.method.unique())
    cells = [(method, example) for method in methods for example in examples]
    figure, axes = panels(len(cells), len(examples), 1.05, sharex="col", sharey=True)
    for axis, (method, example) in zip(axes, cells, strict=True):
        shown = spectra[spectra.example == example]
        times_s = shown.time_s.iloc[[0, -1]].to_numpy() + np.array([-0.5, 0.5])
        image = _image(axis, np.stack(shown.power).T ** 0.5, times_s, shown.bpm.iloc[0], "Greys")
        image.set_clim(0, 1.6)
        track = tracks[(tracks.example == example) & (tracks.method == method)]
        axis.plot(track.time_s, track.reference_bpm, color=BLUE, lw=1.4, label="Reference")
        axis.plot(track.time_s, track.estimate_bpm, color=VERMILION, lw=0.8, label="Estimate")
        if method == methods[0]:
            axis.set_title(f"{example}\n{shown.title.iloc[0]}", fontsize=7, wrap=True)
        if example == examples[0]:
            axis.set_ylabel(fill(method.replace("_", " "), 14), fontsize=7)
    figure.supylabel("Heart rate (bpm)")
    for axis in axes[-len(examples) :]:
        axis.set_xlabel("Time (s)")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


def _image(axis: Axes, values: Floats, x: Floats, y: Floats, colours: str) -> AxesImage:
    extent = (x[0], x[-1], y[0], y[-1])
    return axis.imshow(
        values, colours, extent=extent, origin="lower", aspect="auto", interpolation="none"
    )
