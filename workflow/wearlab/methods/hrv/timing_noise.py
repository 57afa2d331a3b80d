"""Whether pulses are timed well enough for their variability: docs/methods/hrv.md.

An error in a pulse's time enters the steps between intervals with weights 1, -2 and 1. Noise is
stated here as the RMSSD that it would give by itself.
"""

import numpy as np

from wearlab.arrays import Bools, Floats
from wearlab.methods.hrv.normal_beats import Beats

# Ours, chosen with galaxyppg, welltory-ppg, bami1, spc2015, bidmc and wrist-ppg-exercise in view.
_MOST_OF_PULSE_MS = 25.0
_MOST_OF_WINDOW_MS = 16.0  # times its coverage, since what spoilt some pulses touched the rest
_MOST_FOR_RHYTHM_MS = 19.0  # noisier pulses look irregular whatever the heart does
# Footfalls can shift pulses and spare their shape. Neighbouring steps then correlate by -2/3.
_SEESAW = -0.35
_SEESAW_NOISE_MS, _SEESAW_RMSSD_MS = 8.0, 15.0  # under either, a seesaw does no harm
_SEESAW_RR_S = 0.75  # at slower rates a breath spans so few beats that it seesaws too


def noise_ms(jitter_s: Floats) -> float:
    return float(1e3 * np.sqrt(6 * np.mean(jitter_s**2)))


def well_timed(beats: Beats) -> Bools:
    """Mark the intervals between two pulses that are each sharp enough."""
    sharp = 1e3 * np.sqrt(6) * beats.jitter_s < _MOST_OF_PULSE_MS
    return sharp & (np.roll(sharp, 1) | beats.opens)


def hides_rhythm(beats: Beats) -> bool:
    return noise_ms(beats.jitter_s) > _MOST_FOR_RHYTHM_MS


def swamps(
    beats: Beats, follows: Bools, coverage: float, window_noise_ms: float, rmssd_ms: float
) -> bool:
    """``follows`` marks the normal intervals that come straight after another."""
    if window_noise_ms > _MOST_OF_WINDOW_MS * coverage:
        return True
    is_harmless = window_noise_ms < _SEESAW_NOISE_MS or rmssd_ms < _SEESAW_RMSSD_MS
    if is_harmless or beats.rr_s[follows].mean() > _SEESAW_RR_S:
        return False
    steps_s = np.where(follows, beats.rr_s - np.roll(beats.rr_s, 1), 0)
    pairs = max(np.sum(follows[1:] & follows[:-1]), 1)
    correlation = (steps_s[1:] @ steps_s[:-1] / pairs) / np.mean(steps_s[follows] ** 2)
    return bool(correlation < _SEESAW)
