"""Heart-rate variability in the time and frequency domains: docs/methods/hrv.md."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wearlab.arrays import Bools, Floats, positive
from wearlab.errors import InputError
from wearlab.methods.hrv.normal_beats import Beats, beat_table, screened
from wearlab.methods.hrv.rr_series import FEWEST_INTERVALS

MEASURES = ("hr_bpm", "mean_rr_ms", "sdnn_ms", "rmssd_ms", "pnn50_pct", "lf_ms2", "hf_ms2", "lf_hf")
COLUMNS = ("start_s", "end_s", *MEASURES, "noise_ms", "irregular", "coverage", "reason")
LEAST_COVERAGE = 0.5
# Each band in Hz, and the seconds that it needs (Task Force 1996).
BANDS = {"lf_ms2": (0.04, 0.15, 120.0), "hf_ms2": (0.15, 0.4, 60.0)}
_RATE_HZ = 4.0  # at which the intervals are resampled for their spectrum
_SEGMENT = 512  # samples in one of Welch's segments
# Ours. The limits on noise were chosen with galaxyppg and welltory-ppg in view.
_MOST_ABNORMAL = 0.2  # the share of abnormal intervals that is tolerated
_MOST_IF_RESTLESS = 0.1  # the same, where successive intervals differ widely
_RESTLESS_STEP = 0.1  # the median step, as a share of the mean interval
_MOST_REMOVED = 0.75  # of the mean squared step, since the noise is only an estimate
_MOST_NOISE_MS = 25.0  # timing noise swamps RMSSD if it exceeds this
_MOST_NOISE_RATIO = 1.0  # and also this many times RMSSD
_LAST_BEAT_S = 3.0  # a recording may go on for this long after its last beat
_LONGEST_S = 1e8  # three years


def hrv(
    beats: ArrayLike | pd.DataFrame, *, window: float = 300.0, step: float | None = None
) -> pd.DataFrame:
    """Return heart-rate variability, one row per window. It is not a diagnosis.

    ``beats`` holds R-peak times in seconds, or is the table from ``detect_pulses`` or ``clean_rr``.
    Row k covers [k * step, k * step + window) seconds, and ``step`` defaults to ``window``. A
    recording shorter than a window gives one row.

    Only normal intervals count, and nothing is computed across a gap or an abrupt or edited beat.
    ``coverage`` is their share of the window; under a half there are no measures. An ``irregular``
    rhythm gets only its rate. ``noise_ms`` is the RMSSD that pulses' timing noise alone would give;
    its share is taken out of RMSSD and SDNN. ``reason`` says why a measure is NaN.
    """
    window_s = positive(window, "window")
    step_s = window_s if step is None else positive(step, "step")
    table = beat_table(beats)
    last_s = table.time_s.max() if len(table) else 0.0
    if last_s > _LONGEST_S:
        raise InputError("the beats' times look like dates", "Count seconds from the start.")
    count = max(int((last_s + _LAST_BEAT_S - window_s) // step_s), 0) + 1
    starts_s = step_s * np.arange(count)
    return hrv_of_spans(table, starts_s, starts_s + window_s)


def hrv_of_spans(
    beats: ArrayLike | pd.DataFrame, starts_s: ArrayLike, ends_s: ArrayLike
) -> pd.DataFrame:
    """Compute ``hrv`` over any spans, such as trials, on the clock of ``beats``."""
    series = screened(beat_table(beats))
    spans_s = np.column_stack([starts_s, ends_s]).astype(float)
    rows = [
        {"start_s": start_s, "end_s": end_s}
        | measures(series.part(slice(first, end)), end_s - start_s)
        for (start_s, end_s), (first, end) in zip(
            spans_s, np.searchsorted(series.time_s, spans_s), strict=True
        )
    ]
    return pd.DataFrame(rows, columns=list(COLUMNS))


def measures(beats: Beats, length_s: float) -> dict[str, Any]:
    """Return a row of ``hrv``, less its times, from intervals that close within ``length_s``."""
    rr_s = beats.rr_s[beats.normal]
    coverage = min(rr_s.sum() / length_s, 1.0) if len(rr_s) else 0.0
    row: dict[str, Any] = dict.fromkeys([*MEASURES, "noise_ms"], np.nan)
    row |= {"irregular": False, "coverage": coverage}
    if beats.rr_s.sum() >= LEAST_COVERAGE * length_s and _irregular(beats):
        rate = {"hr_bpm": 60 / beats.rr_s.mean(), "mean_rr_ms": 1e3 * beats.rr_s.mean()}
        return row | rate | {"irregular": True, "reason": "irregular rhythm"}
    if coverage < LEAST_COVERAGE:
        return row | {"reason": f"normal beats cover under {LEAST_COVERAGE:.0%}"}
    row |= {"hr_bpm": 60 / rr_s.mean(), "mean_rr_ms": 1e3 * rr_s.mean()}
    follows = beats.normal & np.roll(beats.normal, 1) & ~beats.opens
    follows[0] = False
    steps = follows & ~beats.mistimed & ~np.roll(beats.mistimed, 1)
    if steps.sum() < FEWEST_INTERVALS - 1:
        return row | {"reason": "too few neighbouring intervals"}
    spread = _time_domain(beats, steps)
    if spread["noise_ms"] > max(_MOST_NOISE_MS, _MOST_NOISE_RATIO * spread["rmssd_ms"]):
        return row | {"noise_ms": spread["noise_ms"], "reason": "timing noise swamps variability"}
    row |= spread
    runs = np.split(rr_s, np.flatnonzero(~follows[beats.normal])[1:])
    row |= {name: _power(runs, *band) for name, band in BANDS.items()}
    row["lf_hf"] = row["lf_ms2"] / row["hf_ms2"] if row["hf_ms2"] > 0 else np.nan
    lacking = [
        f"{name[:2].upper()} needs {least_s:g} s without a gap"
        for name, (*_, least_s) in BANDS.items()
        if np.isnan(row[name])
    ]
    return row | {"reason": "; ".join(lacking)}


def _irregular(beats: Beats) -> bool:
    """Tell whether too many beats are abrupt, as in frequent ectopy.

    Fewer suffice among large steps, as in fibrillation.
    """
    if len(beats.rr_s) < FEWEST_INTERVALS or beats.normal.all():
        return False
    steps_s = abs(np.diff(beats.rr_s))[~beats.opens[1:]]
    restless = len(steps_s) and np.median(steps_s) > _RESTLESS_STEP * beats.rr_s.mean()
    return bool(np.mean(~beats.normal) > (_MOST_IF_RESTLESS if restless else _MOST_ABNORMAL))


def _time_domain(beats: Beats, follows: Bools) -> dict[str, float]:
    """Return the time-domain measures, less the share of timing noise.

    That noise enters a step with weights 1, -2 and 1.
    """
    steps_ms = 1e3 * np.diff(beats.rr_s)[follows[1:]]
    jitter_ms2 = np.mean((1e3 * beats.jitter_s[follows]) ** 2)
    rr_ms2, steps_ms2 = 1e6 * beats.rr_s[beats.normal].var(ddof=1), np.mean(steps_ms**2)
    removed_ms2 = min(jitter_ms2, _MOST_REMOVED * steps_ms2 / 6)
    return {
        "sdnn_ms": np.sqrt(max(rr_ms2 - 2 * removed_ms2, 0)),
        "rmssd_ms": np.sqrt(steps_ms2 - 6 * removed_ms2),
        "pnn50_pct": 100 * np.mean(abs(steps_ms) > 50 + 1e-6),
        "noise_ms": np.sqrt(6 * jitter_ms2),
    }


def _power(runs: list[Floats], low_hz: float, high_hz: float, least_s: float) -> float:
    """Return the mean over the runs that are long enough, weighted by their length."""
    runs = [rr_s for rr_s in runs if rr_s.sum() >= least_s]
    if not runs:
        return np.nan
    powers = [_band_power(rr_s, low_hz, high_hz) for rr_s in runs]
    return float(np.average(powers, weights=[rr_s.sum() for rr_s in runs]))


def _band_power(rr_s: Floats, low_hz: float, high_hz: float) -> float:
    from scipy.interpolate import CubicSpline
    from scipy.signal import welch

    ends_s = np.cumsum(rr_s)
    even_ms = CubicSpline(ends_s, 1e3 * rr_s)(np.arange(ends_s[0], ends_s[-1], 1 / _RATE_HZ))
    size = min(_SEGMENT, len(even_ms))
    hz, density = welch(even_ms, _RATE_HZ, nperseg=size, nfft=4 * _SEGMENT, detrend="linear")
    return float(density[(hz >= low_hz) & (hz < high_hz)].sum() * hz[1])
