"""Wiener filter, phase vocoder and Viterbi decoding, offline (Temko 2017).

Departures from the paper: docs/methods/wfpv.md.
"""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from scipy.ndimage import convolve1d

from wearlab.arrays import Floats
from wearlab.errors import InputError, suggest
from wearlab.estimators._signals import Example, Signals
from wearlab.estimators._wfpv_moves import kernel, log_moves
from wearlab.estimators._wfpv_spectra import cleaned_spectrogram, peak_share
from wearlab.signal.bandspectra import bin_centres
from wearlab.signal.gaps import runs
from wearlab.signal.viterbi import forward_scores, trace_back
from wearlab.signal.vocoder import refine_path

INFO = {
    "citation": "Temko, IEEE Trans. Biomed. Eng. 64(9), 2017, doi:10.1109/TBME.2017.2676243",
    "acc": "optional",
    "causal": False,
    "learns_when": {"transitions": "counted"},
}

_SMOOTHING_S = 6.0
_FOUR_BINS = np.array([0.5, 1, 1, 1, 0.5]) / 4  # centred, so that it favours neither direction


def estimate(
    signals: Signals,
    model: Mapping[str, Any] | None = None,
    *,
    transitions: str = "kernel",
    memory_s: float = 30.0,
    as_published: bool = False,
) -> tuple[Floats, Floats]:
    """The rate and quality of each window, along the best path through the whole recording."""
    moves = log_moves(signals, _chances(signals, model, transitions))
    spectra = cleaned_spectrogram(signals, memory_s, as_published)
    scores = forward_scores(spectra.cleaned, spectra.usable, *moves)
    path = trace_back(scores, spectra.usable, *moves)
    bpm = refine_path(spectra.raw, spectra.bins_bpm, spectra.lags_s, path)
    bpm = np.clip(_smoothed(bpm, signals.step_s), *signals.bpm_range)
    return bpm, peak_share(spectra, path, signals.window_s)


def fit(examples: Iterable[Example], **parameters: Any) -> dict[str, np.ndarray]:
    """Count how often the reference goes from each bin to each other in one step."""
    model: dict[str, np.ndarray] = {}
    for example in examples:
        bins_bpm = _bins_bpm(example.signals)
        model = model or {
            "bins_bpm": bins_bpm,
            "step_s": np.array(example.signals.step_s),
            "counts": np.zeros((len(bins_bpm), len(bins_bpm))),
        }
        _check_same_grid(model, example.signals)
        bins = np.rint((example.reference_bpm - bins_bpm[0]) / (bins_bpm[1] - bins_bpm[0]))
        moves = np.column_stack((bins[:-1], bins[1:]))
        moves = moves[((moves >= 0) & (moves < len(bins_bpm))).all(axis=1)].astype(int)
        np.add.at(model["counts"], (moves[:, 0], moves[:, 1]), 1)
    if not model:
        cause = "there are no recordings to count transitions from"
        raise InputError(cause, "Give other subjects' references, or use transitions='kernel'.")
    return model


def _chances(signals: Signals, model: Mapping[str, Any] | None, transitions: str) -> Floats:
    if transitions not in ("kernel", "counted"):
        cause = f"unknown transitions '{transitions}'"
        raise InputError(cause, suggest(transitions, ("kernel", "counted")))
    walk = kernel(signals)
    return walk if transitions == "kernel" else _counted(signals, model, walk)


def _counted(signals: Signals, model: Mapping[str, Any] | None, walk: Floats) -> Floats:
    """Smoothed counts. The kernel adds one more, for rates that no reference visited."""
    if model is None:
        fix = "Run it in a study, which counts them from other subjects, or use 'kernel'."
        raise InputError("counted transitions need a fitted model", fix)
    _check_same_grid(model, signals)
    counts = convolve1d(model["counts"], _FOUR_BINS, axis=1, mode="constant") + walk
    return counts / counts.sum(axis=1, keepdims=True)


def _smoothed(bpm: Floats, step_s: float) -> Floats:
    """A moving mean within each run of estimates, half a step ahead because the vocoder lags."""
    after = int(_SMOOTHING_S / 2 / step_s + 0.5)
    before = max(after - 1, 0)
    smoothed = bpm.copy()
    for first, stop in zip(*runs(np.isfinite(bpm)), strict=True):
        rows = np.arange(stop - first)
        low, high = np.maximum(rows - before, 0), np.minimum(rows + after + 1, len(rows))
        totals = np.concatenate(([0], np.cumsum(bpm[first:stop])))
        smoothed[first:stop] = (totals[high] - totals[low]) / (high - low)
    return smoothed


def _check_same_grid(model: Mapping[str, Any], signals: Signals) -> None:
    same_bins = np.array_equal(model["bins_bpm"], _bins_bpm(signals))
    if not same_bins or model["step_s"] != signals.step_s:
        cause = "the transitions were counted with another step, window or bpm_range"
        raise InputError(cause, "Use the same ones for every recording.")


def _bins_bpm(signals: Signals) -> Floats:
    return bin_centres(signals.bpm_range, signals.window_s)
