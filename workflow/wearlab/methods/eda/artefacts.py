"""Which samples of skin conductance came from skin. For rates of 1 to 8 Hz.

Sweat raises conductance over a second or more, and it recovers more slowly still. Electrodes that
shift do either at once. The limits are ours, except where a source is named.
"""

import numpy as np
import pandas as pd

from wearlab.arrays import Bools, Floats
from wearlab.methods.eda.conductance import SKIN_US, faults
from wearlab.signal.gaps import bridged, runs

STEEPEST_US_S = 10.0  # Kleckner et al. 2018
QUICKEST_RECOVERY_S = 1.0  # as a time constant
BEFORE_S = 2.0  # left out before an artefact
AFTER_S = 4.0  # and after it
SHORTEST_S = 5.0  # of signal between two artefacts
BRIDGED_S = 1.0  # a gap this short does not hide a response
_LOWEST_US = 0.8 * SKIN_US[0]  # so that noise does not cut up a level just within the range
_NOISE_S = 10.0  # noise is measured in stretches of this length
_QUIETEST_US = 0.0005  # no sensor is taken to have less noise
_COARSEST = 0.01  # of the level: the largest step that is put down to the converter
_USUAL_S = 300.0
_NOISIEST = 0.15  # of the level
_SLIGHT_US = 0.01  # a disturbance is ignored if it is smaller than this
_SLIGHT = 0.01  # plus this share of the level
_NOISE_SD = 6.0
_RESPONSE_S = 20.0
_SHAPE_HZ = 3.5  # at a lower rate, a response too may rise within one sample


def noise(level_us: Floats, rate_hz: float) -> Floats:
    """Return the SD of the sensor's noise around each sample, or its step if that is more.

    Third differences cancel all that is as smooth as a response.
    """
    width = max(round(_NOISE_S * rate_hz), 30)
    padded_us = np.append(level_us, np.full(-len(level_us) % width, np.nan)).reshape(-1, width)
    steps_us = pd.DataFrame(np.abs(np.diff(padded_us)))
    spread_us = pd.DataFrame(np.abs(np.diff(padded_us, 3))).median(axis=1) / (0.6745 * np.sqrt(20))
    # Only a converter's steps leave neighbouring samples equal.
    step_us = steps_us.where(steps_us > 0).min(axis=1).where((steps_us == 0).any(axis=1), 0)
    step_us = np.minimum(step_us, _COARSEST * np.fmin.reduce(padded_us, axis=1))
    noise_us = np.fmax(np.fmax(spread_us, step_us), _QUIETEST_US)
    return np.repeat(np.asarray(noise_us), width)[: len(level_us)]


def trusted(level_us: Floats, rate_hz: float, noise_us: Floats) -> Bools:
    """Mark where the signal is sound, and the gaps that are short enough to bridge."""
    missing, low, high, dead = faults(level_us, rate_hz, lowest_us=_LOWEST_US).values()
    if missing.all():
        return ~missing
    level_us = bridged(level_us, missing)
    usual_us = _usual(np.where(missing | low | dead, np.nan, noise_us), rate_hz)
    slight_us = _SLIGHT_US + _SLIGHT * level_us + _NOISE_SD * usual_us
    shifted = _falls(level_us, rate_hz, slight_us) | _jumps(level_us, rate_hz, slight_us)
    noisy = usual_us > _NOISIEST * level_us
    spoilt = _widened(low | high | ((shifted | noisy) & ~missing), rate_hz)
    spoilt |= _short(~spoilt, SHORTEST_S * rate_hz) & spoilt.any()
    return ~(spoilt | dead | (missing & ~_short(missing, BRIDGED_S * rate_hz)))


def _usual(noise_us: Floats, rate_hz: float) -> Floats:
    """Return the noise of the calmer parts nearby, so that a burst does not excuse itself."""
    step = round(_NOISE_S * rate_hz)
    nearby = pd.Series(noise_us[::step]).rolling(round(_USUAL_S / _NOISE_S), 1, center=True)
    return nearby.quantile(0.25).fillna(_QUIETEST_US).to_numpy().repeat(step)[: len(noise_us)]


def _falls(level_us: Floats, rate_hz: float, slight_us: Floats) -> Bools:
    """Mark falls, in one step or one second, that no recovery from a recent rise explains."""
    height_us = level_us - pd.Series(level_us).rolling(round(_RESPONSE_S * rate_hz), 1).min()
    found = np.zeros(len(level_us), dtype=bool)
    for steps in {1, round(rate_hz)}:
        recovered = 1 - np.exp(-steps / rate_hz / QUICKEST_RECOVERY_S)
        lowest_us = level_us - recovered * height_us.to_numpy() - np.sqrt(steps) * slight_us
        found[steps:] |= level_us[steps:] < lowest_us[:-steps]
    return found


def _jumps(level_us: Floats, rate_hz: float, slight_us: Floats) -> Bools:
    """Mark rises that are over within a step, or within two where averaging has split one."""
    steps_us = np.diff(level_us, prepend=level_us[0])
    too_steep = steps_us * rate_hz > STEEPEST_US_S
    if rate_hz < _SHAPE_HZ:
        return too_steep
    around = np.pad(steps_us, 2)
    second_before, before, _, after, second_after = (around[k:][: len(steps_us)] for k in range(5))
    beside_us = np.maximum(before, after)
    beyond_us = np.where(
        after > before, np.maximum(before, second_after), np.maximum(second_before, after)
    )
    abrupt = (beside_us < 0.2 * steps_us) | (beyond_us + slight_us / _NOISE_SD < 0.1 * steps_us)
    return np.asarray(too_steep | (abrupt & (steps_us > slight_us) & (steps_us >= beside_us)))


def _widened(marked: Bools, rate_hz: float) -> Bools:
    before, after = round(BEFORE_S * rate_hz), round(AFTER_S * rate_hz)
    return np.convolve(marked, np.ones(before + after + 1, dtype=bool))[before:-after]


def _short(mask: Bools, most: float) -> Bools:
    """Return the runs of at most so many samples."""
    firsts, ends = runs(mask)
    short = np.zeros(len(mask), dtype=bool)
    short[mask] = np.repeat(ends - firsts <= most, ends - firsts)
    return short
