"""Whether a rate is a wave's own, or a multiple or a fraction of another rhythm's."""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from wearlab.arrays import Floats
from wearlab.methods.heart_rate.hmm.slopes import BPM, FRAME_S, TINY, Context, Slopes, highest

_LAGS_S = np.arange(len(BPM) * 2 // 3) / 16
_SLOW_LAG_S = 1.5
_LOW_PASS = np.clip((200 - BPM) / 80, 0, 1)
_MOST_BELS = 3.0  # so that one spotless frame does not outvote its neighbours
_SLOWEST_RIVAL_BPM = 45.0  # a slower peak does not count against one above the range
_MAIN_LOBE_BPM = 25.0  # a peak's own skirt reaches this far, and is no rival


@dataclass(frozen=True)
class Harmonics:
    """One value for each frame. Ratios of power are in bels."""

    fundamental: Floats  # the rate over anything slower
    octave: Floats  # twice the rate over what lies between the two
    slower_share: Floats  # of the slope's power, below the rate
    sharp_share: Floats  # the same, from its third harmonic up
    repeats: Floats  # the slope's correlation with itself one beat later
    repeats_slowly: Floats  # and its highest at any lag of 1.5 to 5 s

    @classmethod
    def of(cls, slopes: Slopes, bpm: Floats, context: Context) -> "Harmonics":
        power = slopes.power
        slower = highest(power, 0.15 * bpm, np.minimum(0.8 * bpm, bpm - 15))
        between = highest(power, 1.3 * bpm, 1.7 * bpm)
        shares = context.mean((power - slopes.noise) / power.sum(axis=1, keepdims=True), 2)
        shares /= np.maximum(shares.sum(axis=1, keepdims=True), TINY)
        alike = _autocorrelation(slopes.values)
        one_beat = np.searchsorted(_LAGS_S[:-1] + _LAGS_S[1] / 2, 60 / bpm)
        return cls(
            fundamental=context.mean(_bels(highest(power, bpm - 4, bpm + 4), slower), 3),
            octave=context.mean(_bels(highest(power, 2 * bpm - 6, 2 * bpm + 6), between), 3),
            slower_share=(shares * (0.8 * bpm[:, None] > BPM)).sum(axis=1),
            sharp_share=(shares * (2.5 * bpm[:, None] < BPM)).sum(axis=1),
            repeats=context.mean(alike[np.arange(len(bpm)), one_beat], 2),
            repeats_slowly=context.mean(alike[:, _LAGS_S >= _SLOW_LAG_S].max(axis=1), 2),
        )


def excess_above(slopes: Slopes, limit_bpm: float) -> Floats:
    """Return by how many bels a highest peak beyond the limit exceeds the peaks below it."""
    slowest_bpm = min(_SLOWEST_RIVAL_BPM, limit_bpm / 4)
    power = (slopes.power - slopes.noise).clip(TINY) / np.maximum(BPM, slowest_bpm) ** 2
    peak_bpm = BPM[np.argmax(power * (slowest_bpm <= BPM), axis=1)]
    rival = highest(power, slowest_bpm, peak_bpm - _MAIN_LOBE_BPM)
    return _bels(highest(power, peak_bpm, peak_bpm), rival) * (peak_bpm > limit_bpm + BPM[1] / 2)


def _bels(power: Floats, other: Floats) -> Floats:
    return np.log10(power / other).clip(-_MOST_BELS, _MOST_BELS)


def _autocorrelation(slopes: Floats) -> Floats:
    size = slopes.shape[1]
    power = np.abs(fft.rfft(slopes, 2 * size)[:, : len(BPM)]) ** 2 * _LOW_PASS
    alike = fft.irfft(power, size)[:, : len(_LAGS_S)] / (1 - _LAGS_S / FRAME_S)
    return alike / (alike[:, :1] + TINY)
