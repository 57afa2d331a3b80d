"""Heart-rate variability in the time and frequency domains. Nothing is computed across a gap."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline
from scipy.signal import welch

from wearlab.arrays import Floats
from wearlab.physiology.rr_series import FEWEST_INTERVALS, Intervals, between_gaps, checked

LF_HZ, HF_HZ = (0.04, 0.15), (0.15, 0.4)
_LF_LEAST_S, _HF_LEAST_S = 120.0, 60.0
_RATE_HZ, _SEGMENT = 4.0, 512


@dataclass(frozen=True)
class Hrv:
    mean_rr_ms: float
    sdnn_ms: float
    rmssd_ms: float
    pnn50_pct: float
    lf_ms2: float
    hf_ms2: float
    lf_hf: float
    reason: str  # why any of the above is NaN


def hrv(intervals: ArrayLike, *, time_s: ArrayLike | None = None) -> Hrv:
    """Takes seconds, as ``clean_rr`` takes and gives them."""
    series = between_gaps(*checked(intervals, time_s))
    rr_ms = 1e3 * series.rr_s
    steps_ms = np.diff(rr_ms)[~series.opens[1:]]
    rmssd_ms = pnn50_pct = np.nan
    reasons = []
    if len(steps_ms) >= FEWEST_INTERVALS - 1:
        rmssd_ms = float(np.sqrt(np.mean(steps_ms**2)))
        pnn50_pct = 100 * float(np.mean(np.abs(steps_ms) > 50 + 1e-6))
    else:
        reasons.append("too few neighbouring intervals for RMSSD")
    lf_ms2, hf_ms2 = _power(series, LF_HZ, _LF_LEAST_S), _power(series, HF_HZ, _HF_LEAST_S)
    for name, power, least_s in (("LF", lf_ms2, _LF_LEAST_S), ("HF", hf_ms2, _HF_LEAST_S)):
        if np.isnan(power):
            reasons.append(f"{name} needs {least_s:g} s without a gap")
    return Hrv(
        float(rr_ms.mean()),
        float(rr_ms.std(ddof=1)),
        rmssd_ms,
        pnn50_pct,
        lf_ms2,
        hf_ms2,
        lf_ms2 / hf_ms2 if hf_ms2 > 0 else np.nan,
        "; ".join(reasons),
    )


def _power(series: Intervals, band_hz: tuple[float, float], least_s: float) -> float:
    """The mean over the runs that are long enough, weighted by their length."""
    runs = [series.rr_s[run] for run in series.runs()]
    runs = [rr_s for rr_s in runs if rr_s.sum() >= least_s and len(rr_s) >= FEWEST_INTERVALS]
    if not runs:
        return np.nan
    powers = [_band_power(rr_s, band_hz) for rr_s in runs]
    return float(np.average(powers, weights=[rr_s.sum() for rr_s in runs]))


def _band_power(rr_s: Floats, band_hz: tuple[float, float]) -> float:
    ends_s = np.cumsum(rr_s)
    even_ms = CubicSpline(ends_s, 1e3 * rr_s)(np.arange(ends_s[0], ends_s[-1], 1 / _RATE_HZ))
    size = min(_SEGMENT, len(even_ms))
    hz, density = welch(even_ms, _RATE_HZ, nperseg=size, nfft=4 * _SEGMENT, detrend="linear")
    return float(density[(hz >= band_hz[0]) & (hz < band_hz[1])].sum() * hz[1])
