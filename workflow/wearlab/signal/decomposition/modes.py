"""From empirical modes to the rate of the rhythm in one band, be it the pulse or breathing."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.fft import irfft, next_fast_len, rfft, rfftfreq

from wearlab.arrays import Floats

_GRID_HZ = 0.002
_AT_ONCE = 2**17  # samples
_LOBE_SHARE = 0.1  # of the frequency; ours, and it bears on quality alone


@dataclass(frozen=True)
class Rhythm:
    frequency_hz: float
    share: float  # of the component's power, in the main lobe of its peak


def rhythm_in_band(
    modes: Floats, rate_hz: float, band_hz: tuple[float, float], segment_s: float
) -> Rhythm | None:
    """Find the peak of the first principal component of the ``modes`` that peak in the band."""
    frequencies_hz, power = spectrum(modes, rate_hz, segment_s)
    dominant_hz = frequencies_hz[power.argmax(axis=1)]
    group = modes[(dominant_hz >= band_hz[0]) & (dominant_hz <= band_hz[1])]
    if not len(group):
        return None
    _, power = spectrum(first_component(group), rate_hz, segment_s)
    peak_hz, _ = strongest(frequencies_hz, power, *band_hz)
    lobe_hz = max(_LOBE_SHARE * peak_hz, 2 / min(segment_s, modes.shape[1] / rate_hz))
    return Rhythm(peak_hz, power[abs(frequencies_hz - peak_hz) <= lobe_hz].sum() / power.sum())


def first_component(rows: Floats) -> Floats:
    """Return the mix of ``rows`` that has the most variance."""
    centred = rows - rows.mean(axis=1, keepdims=True)
    # einsum adds in one order, where BLAS would split the sums by core count.
    _, directions = np.linalg.eigh(np.einsum("in,jn->ij", centred, centred))
    return np.einsum("i,in->n", directions[:, -1], centred)


def spectrum(rows: Floats, rate_hz: float, segment_s: float) -> tuple[Floats, Floats]:
    """Return frequencies and Welch's power along the last axis, zero-padded to a fine grid."""
    from scipy.signal import get_window

    if rows.ndim > 1 and rows.size > _AT_ONCE:
        each = [spectrum(row, rate_hz, segment_s) for row in rows]
        return each[0][0], np.array([power for _, power in each])
    length = min(rows.shape[-1], round(segment_s * rate_hz))
    padded = next_fast_len(max(length, round(rate_hz / _GRID_HZ)), real=True)
    taper = get_window("hann", length)
    segments = sliding_window_view(rows, length, axis=-1)[..., :: length - length // 2, :]
    segments = (segments - segments.mean(axis=-1, keepdims=True)) * taper
    # The mean autocorrelation is padded, which gives the same as padding every segment.
    size = min(next_fast_len(2 * length - 1, real=True), padded)
    power = (np.abs(rfft(segments, size)) ** 2).mean(axis=-2)
    if size < padded:
        lags = irfft(power, size)[..., :length]
        power = np.maximum(2 * rfft(lags, padded).real - lags[..., :1], 0)
    power[..., 1 : (padded + 1) // 2] *= 2
    return rfftfreq(padded, 1 / rate_hz), power / (rate_hz * (taper**2).sum())


def strongest(
    frequencies_hz: Floats, power: Floats, low_hz: float, high_hz: float
) -> tuple[float, float]:
    """Return the frequency and height of the most power in a band; the height is 0 if none."""
    within = np.where((frequencies_hz >= low_hz) & (frequencies_hz <= high_hz), power, 0)
    return float(frequencies_hz[within.argmax()]), float(within.max())
