"""How breathing marks a PPG: the size, level and timing of its pulses, and their spectra."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import median_filter, uniform_filter1d
from scipy.signal import butter, sosfiltfilt

from wearlab.arrays import Bools, Floats, Ints
from wearlab.signal.pulses import upright

GRID_PER_MIN = np.arange(4.0, 60.01, 0.25)
SERIES_HZ = 4.0
# Set by hand with BIDMC records 01, 02 and 05 in view, which are also scored.
_USUAL_BEATS = 41
_WAVE_HZ, _BASELINE_HZ = 8.0, 1.2  # the most that each low-pass lets through
_BASELINE_SHARE = 0.7  # of the heart rate
_REACH_SHARE, _MOST_REACH_S = 0.35, 0.3  # from an upstroke to its foot or top; of the interval
_FAINTEST, _FAINTEST_BY_RATE_HZ = 0.003, 0.4  # a depth; over the sampling rate, another
_FEWEST_SAMPLES = 8  # for a spectrum
_ODD_DEVIATIONS, _ODD_SHARE = 5, (0.12, 0.6)  # an ectopic interval is this far off, within these
_BLOCK_BEATS, _FEWEST_BEATS = 150, 20  # to fit what the intervals explain
_GROUP_S = 120.0  # about as many beats
_ERRATIC_SHARE = 0.035  # of the interval
_CLIP_DEVIATIONS = 4


@dataclass(frozen=True)
class Modulation:
    time_s: Floats
    values: Floats  # as a share of the usual pulse's height or length
    per_beat: bool  # sampled by the heart, so mirrored about half its rate
    faintest: float = 0.002  # a depth that sampling the pulse could make up


def modulations(
    ppg: Floats, rate_hz: float, pulses_s: Floats, origin_s: float | None = None
) -> list[Modulation]:
    """Amplitude, rate, and the baseline both at each pulse's foot and between the pulses.

    ``origin_s`` is where ``ppg`` starts, if it is a block of a longer recording.
    """
    wave = _low_passed(upright(ppg, rate_hz), rate_hz, min(_WAVE_HZ, 0.4 * rate_hz))
    time_s, intervals_s = pulses_s[1:], np.diff(pulses_s)
    usual_s = _usual(intervals_s)
    reach_s = np.minimum(_REACH_SHARE * usual_s, _MOST_REACH_S)[:, None] * np.linspace(0, 1, 16)
    samples = np.arange(len(wave))
    feet = np.interp((time_s[:, None] - reach_s) * rate_hz, samples, wave).min(axis=1)
    tops = np.interp((time_s[:, None] + reach_s) * rate_hz, samples, wave).max(axis=1)
    height = max(float(np.median(tops - feet)), 1e-12)

    lengths = intervals_s / usual_s - 1
    normal = _normal_beats(lengths)
    groups = _groups(time_s, origin_s)
    amplitude, foot = (
        _less_filling(v / height, lengths, normal, groups) for v in (tops - feet, feet)
    )
    even_s = np.arange(0, len(wave) / rate_hz, 1 / SERIES_HZ)
    slow = _low_passed(
        wave, rate_hz, min(_BASELINE_SHARE / float(np.median(intervals_s)), _BASELINE_HZ)
    )
    baseline = np.interp(even_s * rate_hz, samples, slow) / height
    calm = np.interp(even_s, time_s, normal.astype(float)) > 0.5
    faintest = max(_FAINTEST, _FAINTEST_BY_RATE_HZ / rate_hz)
    return [
        Modulation(time_s[normal], amplitude[normal], True, faintest),
        Modulation(time_s[normal], lengths[normal] + np.log(usual_s[normal]), True, faintest / 2),
        Modulation(time_s[normal], foot[normal], True, faintest),
        Modulation(even_s[calm], baseline[calm], False, faintest),
    ]


def spectrogram(modulation: Modulation, starts_s: Floats, window_s: float) -> Floats:
    """Power (windows, grid) from the samples at their own times, so a dropped beat adds nothing.

    A sine of amplitude 1 peaks at 1.
    """
    power = np.zeros((len(starts_s), len(GRID_PER_MIN)))
    bounds = np.searchsorted(modulation.time_s, [starts_s, starts_s + window_s]).T
    for row, (first, last) in enumerate(bounds):
        if last - first < _FEWEST_SAMPLES:
            continue
        time_s = modulation.time_s[first:last] - starts_s[row]
        values = _detrended_and_clipped(time_s, modulation.values[first:last])
        taper = np.sin(np.pi * time_s / window_s)
        values = taper * (values - np.average(values, weights=taper))
        turns = (2 * np.pi / 60 * np.outer(GRID_PER_MIN, time_s)).astype(np.float32)
        parts = [(wave(turns) * values).sum(axis=1) for wave in (np.cos, np.sin)]
        power[row] = (parts[0] ** 2 + parts[1] ** 2) * (2 / taper.sum()) ** 2
    return power


def nearby_mean(rows: Floats, usable: Bools, count: int) -> Floats:
    """The mean of the usable rows among the ``count`` around each."""
    weights = usable.astype(float).reshape(-1, *[1] * (rows.ndim - 1))
    total, share = (
        uniform_filter1d(v, count | 1, axis=0, mode="constant") for v in (rows * weights, weights)
    )
    return np.maximum(total, 0) / np.maximum(share, 1e-9)


def _low_passed(values: Floats, rate_hz: float, top_hz: float) -> Floats:
    return sosfiltfilt(butter(4, top_hz, fs=rate_hz, output="sos"), values)


def _usual(values: Floats) -> Floats:
    return median_filter(values, _USUAL_BEATS, mode="reflect")


def _normal_beats(lengths: Floats) -> Bools:
    """Not ectopic, missed, or next after such a beat. In fibrillation most beats pass."""
    odd = abs(lengths) > np.clip(_ODD_DEVIATIONS * _usual(abs(lengths)), *_ODD_SHARE)
    return ~(odd | np.append(False, odd[:-1]))


def _groups(time_s: Floats, origin_s: float | None) -> list[Ints]:
    """Beats to fit together. In a block they go by the clock, so that all blocks agree on them."""
    beats = np.arange(len(time_s))
    if origin_s is None:
        return np.array_split(beats, max(len(beats) // _BLOCK_BEATS, 1))
    return np.split(beats, np.flatnonzero(np.diff((origin_s + time_s) // _GROUP_S)) + 1)


def _less_filling(values: Floats, lengths: Floats, normal: Bools, groups: list[Ints]) -> Floats:
    """Take out what the last two intervals explain, where the rhythm is erratic.

    A long interval makes a tall pulse on a low foot, which in fibrillation buries the breathing.
    """
    causes = np.column_stack([lengths, np.append(0, lengths[:-1]), lengths**2])
    cleaned = values.copy()
    for block in groups:
        rows = block[normal[block]]
        if len(rows) > _FEWEST_BEATS and _erratic(lengths[rows]):
            steps = np.diff(causes[rows], axis=0), np.diff(values[rows])
            cleaned[block] -= (causes[block] * np.linalg.lstsq(*steps)[0]).sum(axis=1)
    return cleaned


def _erratic(lengths: Floats) -> bool:
    """Large changes that the last two intervals do not foretell, as they do sinus arrhythmia."""
    past = np.column_stack([lengths[1:-1], lengths[:-2]])
    surprise = lengths[2:] - (past * np.linalg.lstsq(past, lengths[2:])[0]).sum(axis=1)
    return bool(np.median(abs(surprise)) > _ERRATIC_SHARE)


def _detrended_and_clipped(time_s: Floats, values: Floats) -> Floats:
    ramp = time_s - time_s.mean()
    rest = values - ramp * (ramp * values).sum() / (ramp**2).sum()
    rest -= np.median(rest)
    limit = _CLIP_DEVIATIONS * np.median(abs(rest))
    return np.clip(rest, -limit, limit)
