"""The 29 signal features of Scism's thesis, chapter 2: amplitude, autocovariance and spectrum.

The thesis names the kinds of feature. The spectral estimate and the band edges are ours.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy.signal import correlate, find_peaks, welch

from wearlab.arrays import Floats
from wearlab.methods.screening.feature_sets._shape import ratio, shape, varies

_PEAKS = 6
_PADDING = 4  # bins finer than the resolution, so that a peak between two keeps its height


def features(
    values: Floats,
    rate_hz: float,
    *,
    segment_s: float = 4.0,
    band_edges_hz: Sequence[float] = (0.5, 1.5, 5.0, 10.0, 15.0, 20.0),
) -> dict[str, float]:
    centred = values - values.mean() if varies(values) else np.zeros(len(values))
    length = min(len(values), max(2, round(segment_s * rate_hz)))
    frequency_hz, density = welch(centred, rate_hz, nperseg=length, nfft=_PADDING * length)
    return (
        _amplitude(values)
        | _autocovariance(centred, rate_hz)
        | _spectral_peaks(frequency_hz, density)
        | _band_powers(frequency_hz, density, band_edges_hz)
    )


def _amplitude(values: Floats) -> dict[str, float]:
    rms = float(np.sqrt(np.mean(values**2)))
    return {
        "mean": float(values.mean()),
        "rms": rms,
        **shape(values),
        "range": float(np.ptp(values)),
        "max": float(values.max()),
        "min": float(values.min()),
        "sd": float(values.std(ddof=1)),
        "peak_to_rms": ratio(np.abs(values).max(), rms),
    }


def _autocovariance(centred: Floats, rate_hz: float) -> dict[str, float]:
    covariance = correlate(centred, centred)[len(centred) - 1 :] / len(centred)
    lags, _ = find_peaks(covariance)
    return {
        "autocov_zero": float(covariance[0]),
        "autocov_peak_height": float(covariance[lags[0]]) if len(lags) else np.nan,
        "autocov_peak_lag_s": float(lags[0] / rate_hz) if len(lags) else np.nan,
    }


def _spectral_peaks(frequency_hz: Floats, density: Floats) -> dict[str, float]:
    # Three bins of the resolution: any nearer, and a peak's own first side lobe would count.
    peaks, _ = find_peaks(density, distance=3 * _PADDING)
    highest = peaks[np.argsort(-density[peaks], kind="stable")]
    found = {}
    for rank in range(_PEAKS):
        exists = rank < len(highest)
        found[f"peak{rank + 1}_hz"] = float(frequency_hz[highest[rank]]) if exists else np.nan
        found[f"peak{rank + 1}_height"] = float(density[highest[rank]]) if exists else np.nan
    return found


def _band_powers(
    frequency_hz: Floats, density: Floats, edges_hz: Sequence[float]
) -> dict[str, float]:
    powers = {}
    for low, high in pairwise(edges_hz):
        inside = density[(frequency_hz >= low) & (frequency_hz < high)]
        power = float(inside.sum() * frequency_hz[1]) if len(inside) else np.nan
        powers[f"power_{low:g}_{high:g}_hz"] = power
    return powers
