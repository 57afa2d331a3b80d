"""Wiener filter, phase vocoder and Viterbi decoding, offline (Temko 2017).

Departures from the paper: docs/methods/wfpv.md.
"""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from scipy.ndimage import convolve1d

from wearlab.arrays import Floats, positive
from wearlab.errors import InputError, suggest
from wearlab.estimation.signals import Example, Signals
from wearlab.estimators._wfpv_spectra import cleaned_spectrogram, peak_share
from wearlab.signal.bandspectra import bin_centres
from wearlab.signal.gaps import runs
from wearlab.signal.viterbi import best_path
from wearlab.signal.vocoder import refine_path

INFO = {
    "citation": "Temko, IEEE Trans. Biomed. Eng. 64(9), 2017, doi:10.1109/TBME.2017.2676243",
    "acc": "optional",
    "causal": False,
    "learns_when": {"transitions": "counted"},
}

_PAPER_STEP_S = 2.0
_LEAP = -40.0  # the log probability of a leap of any size, so that no rate is out of reach
_LEAP_IN_GAP = -3.0  # one clear window outweighs this
_GAP_DRIFT_BPM = 10.0
_SMOOTHING_S = 6.0
_FOUR_BINS = np.array([0.5, 1, 1, 1, 0.5]) / 4  # centred, so that it favours neither direction


def estimate(
    signals: Signals,
    model: Mapping[str, Any] | None = None,
    *,
    transitions: str = "kernel",
    drift_bpm: float = 2.0,
    memory_s: float = 30.0,
    still_m_s2: float = 0.3,
    harmonic_weight: float = 1.0,
) -> tuple[Floats, Floats]:
    """The rate and quality of each window, along the best path through the whole recording."""
    steps = _log_transitions(signals, model, transitions, positive(drift_bpm, "drift_bpm"))
    spectra = cleaned_spectrogram(signals, memory_s, still_m_s2, harmonic_weight)
    # Closer windows repeat each other's evidence, so each counts for less.
    weight = min(signals.step_s, signals.window_s) / _PAPER_STEP_S
    path = best_path(spectra.cleaned, weight, spectra.usable, steps, _resumes(signals, weight))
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


def _log_transitions(
    signals: Signals, model: Mapping[str, Any] | None, transitions: str, drift_bpm: float
) -> Floats:
    if transitions not in ("kernel", "counted"):
        cause = f"unknown transitions '{transitions}'"
        raise InputError(cause, suggest(transitions, ("kernel", "counted")))
    chances = _kernel(signals, drift_bpm)
    if transitions == "counted":
        chances = _counted(signals, model, chances)
    return np.log(np.maximum(chances, np.exp(_LEAP))).astype(np.float32)


def _kernel(signals: Signals, drift_bpm: float) -> Floats:
    """A random walk whose SD is ``drift_bpm`` after one second."""
    chances = np.exp(-0.5 * _distances_bpm(signals) ** 2 / (drift_bpm**2 * signals.step_s))
    return chances / chances.sum(axis=1).max()


def _counted(signals: Signals, model: Mapping[str, Any] | None, kernel: Floats) -> Floats:
    """Smoothed counts. The kernel adds one more, for rates that no reference visited."""
    if model is None:
        fix = "Run it in a study, which counts them from other subjects, or use 'kernel'."
        raise InputError("counted transitions need a fitted model", fix)
    _check_same_grid(model, signals)
    counts = convolve1d(model["counts"], _FOUR_BINS, axis=1, mode="constant") + kernel
    return counts / counts.sum(axis=1, keepdims=True)


def _resumes(signals: Signals, weight: float) -> Floats:
    """Across declined windows the old rate is only a hint."""
    near = -0.5 * (_distances_bpm(signals) / _GAP_DRIFT_BPM) ** 2
    return (min(weight, 1) * np.maximum(near, _LEAP_IN_GAP)).astype(np.float32)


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


def _distances_bpm(signals: Signals) -> Floats:
    bins_bpm = _bins_bpm(signals)
    return np.abs(bins_bpm[:, None] - bins_bpm)
