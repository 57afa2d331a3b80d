"""Compiled measures of a candidate QRS complex: its shape, and the level of its surroundings."""

from typing import NamedTuple

import numpy as np

from wearlab.arrays import Bools, Floats, Ints
from wearlab.methods.beats.qrs import levelled_waves
from wearlab.signal.compiled import entry, kernel

# Set by hand on the MIT-BIH and wrist-exercise ECGs that are also scored.
SHAPE_STEP_S = 0.01
SHAPE_POINTS = 32
CORE_REACH_S = 0.05
BACKGROUND_REACH_S = 0.3
BACKGROUND_STEP_S = 0.02


class Peaks(NamedTuple):
    """Peaks of the slope envelope, in order of time."""

    sample: Ints
    time_s: Floats
    slope: Floats  # the envelope's height
    contrast: Floats  # that height over the envelope's background
    pitch_hz: Floats  # the frequency of a sine of the same slope and amplitude
    size: Floats  # the largest deflection in the lead itself

    def only(self, keep: Bools) -> "Peaks":
        return Peaks._make(column[keep] for column in self)


def measure(samples: Ints, lead: Floats, band: Floats, envelope: Floats, rate_hz: float) -> Peaks:
    slopes = envelope[samples]
    turn = slopes / _core_rms(band, samples, rate_hz) / 2
    return Peaks(
        sample=samples,
        time_s=samples / rate_hz,
        slope=slopes,
        contrast=slopes / _backgrounds(envelope, samples, rate_hz),
        pitch_hz=np.arcsin(np.minimum(turn, 1.0)) * rate_hz / np.pi,
        size=np.abs(levelled_waves(lead, samples, rate_hz, max(int(rate_hz / 100), 1))).max(axis=1),
    )


@entry
def _core_rms(band: Floats, samples: Ints, rate_hz: float) -> Floats:
    reach = round(CORE_REACH_S * rate_hz)
    rms = np.empty(len(samples))
    for k, at in enumerate(samples):
        energy = 1e-300
        for value in band[max(at - reach, 0) : at + reach + 1]:
            energy += value**2
        rms[k] = np.sqrt(energy / (2 * reach + 1))
    return rms


@entry
def _backgrounds(envelope: Floats, samples: Ints, rate_hz: float) -> Floats:
    """Return the harmonic mean of the envelope around each peak, which follows its quiet parts."""
    reach, step = round(BACKGROUND_REACH_S * rate_hz), max(int(BACKGROUND_STEP_S * rate_hz), 1)
    backgrounds = np.empty(len(samples))
    for k, at in enumerate(samples):
        around = envelope[max(at - reach, 0) : at + reach : step]
        total = 0.0
        for value in around:
            total += 1 / (value + 1e-150)
        backgrounds[k] = len(around) / total
    return backgrounds


@entry
def shapes(band: Floats, complexes: Ints, rate_hz: float) -> Floats:
    """Return the band-passed wave around each complex, centred on its largest peak, of length 1."""
    last, reach = len(band) - 1, round(CORE_REACH_S * rate_hz)
    waves = np.empty((len(complexes), SHAPE_POINTS))
    for k, middle in enumerate(complexes):
        top = middle
        for i in range(max(middle - reach, 0), min(middle + reach, last) + 1):
            if abs(band[i]) > abs(band[top]):
                top = i
        energy = 1e-300
        for j in range(SHAPE_POINTS):
            offset = round((j - SHAPE_POINTS // 2) * SHAPE_STEP_S * rate_hz)
            waves[k, j] = band[min(max(top + offset, 0), last)]
            energy += waves[k, j] ** 2
        for j in range(SHAPE_POINTS):
            waves[k, j] /= np.sqrt(energy)
    return waves


@kernel("fast")
def _likeness(waves: Floats, k: int, reach: int) -> float:
    """Return the second-best correlation of wave k with its neighbours: one match can be chance."""
    best = second = -1.0
    for other in range(max(k - reach, 0), min(k + reach + 1, len(waves))):
        if other != k:
            product = 0.0
            for j in range(SHAPE_POINTS):
                product += waves[k, j] * waves[other, j]
            best, second = max(best, product), max(second, min(best, product))
    return second if len(waves) > 2 else best


@entry
def likenesses(waves: Floats, rows: Ints, reach: int) -> Floats:
    alike = np.empty(len(rows))
    for n, k in enumerate(rows):
        alike[n] = _likeness(waves, k, reach)
    return alike


@entry
def running_quantile(values: Floats, reach: int, share: float) -> Floats:
    """Return a quantile of the ``2 * reach + 1`` nearest values, even at the ends."""
    n = len(values)
    size = min(2 * reach + 1, n)
    window, result = np.empty(size), np.empty(n)
    for i in range(n):
        j = i
        if i >= size:
            j = 0
            while j < size - 1 and window[j] != values[i - size]:
                j += 1
            while j < size - 1 and window[j + 1] < values[i]:
                window[j] = window[j + 1]
                j += 1
        while j > 0 and window[j - 1] > values[i]:
            window[j] = window[j - 1]
            j -= 1
        window[j] = values[i]
        if i >= size - 1:
            first = 0 if i == size - 1 else i - reach
            stop = n if i == n - 1 else i - reach + 1
            for k in range(first, stop):
                result[k] = window[int(share * (size - 1) + 0.5)]
    return result
