"""Steps from a wrist: find walking by its regular strides, and then count two steps in each.

The method is our own. A stride shows in the arm's swing even where every other step does not. Only
sums over the three axes are used, so the device may be worn any way round.
See docs/methods/steps-and-sleep.md.
"""

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from wearlab.arrays import Bools, Floats, as_floats, positive
from wearlab.errors import InputError
from wearlab.methods.movement.intensity import check_gravity
from wearlab.signal.gaps import runs
from wearlab.signal.windows import batches

SLOWEST_HZ = 10.0
_WINDOW_S, _HOP_S = 5.0, 1.0
_BATCH_WINDOWS = 600
# All were set with wisdm-watch and banglejs-steps in view.
_BAND_HZ = (0.5, 4.0)  # strides, steps, and the second harmonic of a walker's steps
_HIGHEST_HZ = 6.0  # the most that every supported rate can show
_WALKING_STRIDE_S, _RUNNING_STRIDE_S = (0.85, 1.65), (0.58, 1.15)
_LEAST_BOUNCE = 0.45  # the SD of the acceleration's length, in m/s²
_LEAST_BOUNCE_SHARE = 0.1  # of all the power. A wrist that only turns has less.
_RUNNING_BOUNCE = 3.5
# The swing is the mean length of the acceleration less the length of its mean, in m/s². It grows
# as the arm turns, and when the body leaves the ground.
_RUNNING_SWING = 1.8
_WALKING_HZ = 2.4
_LEAST_SLOW_SHARE = 0.54  # of a walker's power lies below that. Brushing and clapping are quicker.
_LEAST_REGULARITY = 0.3  # the correlation of one stride with the next
_SURE_REGULARITY = 0.6  # a bout must reach it somewhere
_SHORTEST_BOUT = 5  # windows
_LONGEST_PAUSE = 3  # windows
_EDGE_S = 0.75  # a window looks regular only once it lies this far within a walk
_NEARLY = 0.85  # three steps can correlate as well as two, so the shortest good lag is the stride
_LAGS_S = np.arange(0.5, 1.75, 0.01)


def count_steps(acc: ArrayLike, rate: float) -> pd.DataFrame:
    """Return a row for each step: ``time_s``, its ``bout`` from 1, and ``cadence_per_min``.

    ``acc`` is (n, 3) in m/s² with gravity, from a wrist, evenly spaced and NaN in gaps. Steps are
    placed by the cadence, so their times are not those of each footfall.
    """
    acc, rate_hz = _checked(acc, rate)
    windows = _windows(acc, rate_hz)
    bouts = [
        _steps(windows.iloc[first:end]).assign(bout=number)
        for number, (first, end) in enumerate(_bouts(windows), 1)
    ]
    none = pd.DataFrame({"time_s": [], "bout": np.empty(0, int), "cadence_per_min": []})
    return pd.concat([none, *bouts], ignore_index=True)


def _checked(acc: ArrayLike, rate: float) -> tuple[Floats, float]:
    values, rate_hz = as_floats(acc, "acc"), positive(rate, "rate")
    if values.ndim != 2 or values.shape[1] != 3:
        raise InputError(f"acc has shape {values.shape}", "Give three axes, as (n, 3).")
    if rate_hz < SLOWEST_HZ:
        raise InputError(f"rate is {rate_hz:g} Hz", f"Steps need {SLOWEST_HZ:g} Hz or more.")
    check_gravity(values)
    return values, rate_hz


def _windows(acc: Floats, rate_hz: float) -> pd.DataFrame:
    """Each window's middle and what it shows. One with a missing sample shows nothing."""
    length = round(_WINDOW_S * rate_hz)
    firsts = np.arange(0, len(acc) - length + 1, _HOP_S * rate_hz).astype(int)
    parts = [_features(np.empty((0, 3, length)), rate_hz)]
    for part in batches(len(firsts), _BATCH_WINDOWS):
        parts.append(_features(sliding_window_view(acc, length, axis=0)[firsts[part]], rate_hz))
    return pd.concat(parts, ignore_index=True).assign(time_s=(firsts + length / 2) / rate_hz)


def _features(windows: Floats, rate_hz: float) -> pd.DataFrame:
    """``windows`` is (n, 3, samples)."""
    windows = np.where(np.isfinite(windows).all(axis=(1, 2), keepdims=True), windows, 0)
    lengths = np.linalg.norm(windows, axis=1)
    swing = lengths.mean(axis=1) - np.linalg.norm(windows.mean(axis=2), axis=1)
    hz, of_length = _power(lengths, rate_hz)
    power = _power(windows, rate_hz)[1].sum(axis=1)
    in_band = (hz >= _BAND_HZ[0]) & (hz <= _BAND_HZ[1])

    def power_up_to(highest_hz: float) -> Floats:
        return power[:, (hz >= _BAND_HZ[0]) & (hz <= highest_hz)].sum(axis=1) + 1e-12

    total, bounce = power_up_to(_BAND_HZ[1]), np.sqrt(of_length[:, in_band].sum(axis=1) + 1e-12)
    may_run = (bounce >= _RUNNING_BOUNCE) & (swing >= _RUNNING_SWING)
    may_walk = (bounce >= _LEAST_BOUNCE) & (bounce**2 > _LEAST_BOUNCE_SHARE * total)
    may_walk &= power_up_to(_WALKING_HZ) >= _LEAST_SLOW_SHARE * power_up_to(_HIGHEST_HZ)
    may_walk &= swing < _RUNNING_SWING

    # The autocorrelation is the cosine transform of the power, over the share that overlaps.
    waves = np.cos(2 * np.pi * np.outer(hz[in_band], _LAGS_S)) / (1 - _LAGS_S / _WINDOW_S)
    shares = power[:, in_band] / total[:, None] + of_length[:, in_band] / bounce[:, None] ** 2
    stride_s, regularity = _stride(shares @ waves / 2, may_run)
    regularity = np.where(may_walk | may_run, regularity, 0)
    return pd.DataFrame({"stride_s": stride_s, "regularity": regularity})


def _power(windows: Floats, rate_hz: float) -> tuple[Floats, Floats]:
    """Frequencies, and each one's share of the variance along the last axis."""
    length = windows.shape[-1]
    spectra = np.fft.rfft(windows - windows.mean(axis=-1, keepdims=True), 2 * length)
    return np.fft.rfftfreq(2 * length, 1 / rate_hz), np.abs(spectra) ** 2 / length**2


def _stride(correlations: Floats, is_running: Bools) -> tuple[Floats, Floats]:
    """The lag of a stride in each window, and the correlation there."""
    limits_s = np.where(is_running[:, None], _RUNNING_STRIDE_S, _WALKING_STRIDE_S)
    before, after = np.roll(correlations, 1, axis=1), np.roll(correlations, -1, axis=1)
    is_peak = (correlations > before) & (correlations >= after)
    is_peak &= (limits_s[:, :1] <= _LAGS_S) & (limits_s[:, 1:] >= _LAGS_S)
    heights = np.where(is_peak, correlations, 0).clip(0)
    chosen = (heights >= _NEARLY * heights.max(axis=1, keepdims=True)).argmax(axis=1)
    return _LAGS_S[chosen], heights[np.arange(len(heights)), chosen]


def _bouts(windows: pd.DataFrame) -> list[tuple[int, int]]:
    """The first window of each, and the one after its last."""
    regularity = windows.regularity.to_numpy()
    is_walking = regularity >= _LEAST_REGULARITY
    for first, end in zip(*runs(~is_walking), strict=True):
        if first > 0 and end < len(is_walking) and end - first <= _LONGEST_PAUSE:
            is_walking[first:end] = True
    return [
        (first, end)
        for first, end in zip(*runs(is_walking), strict=True)
        if end - first >= _SHORTEST_BOUT and regularity[first:end].max() >= _SURE_REGULARITY
    ]


def _steps(bout: pd.DataFrame) -> pd.DataFrame:
    """A step wherever the running total of the cadence passes a half."""
    strides_s = bout.stride_s.where(bout.regularity >= _LEAST_REGULARITY)
    strides_s = strides_s.rolling(5, min_periods=1, center=True).median().interpolate()
    per_s = 2 / strides_s.to_numpy()
    edges_s = np.append(bout.time_s, bout.time_s.iloc[-1] + _HOP_S) - _HOP_S / 2
    edges_s[[0, -1]] += [-_EDGE_S, _EDGE_S]
    total = np.append(0, np.cumsum(per_s * np.diff(edges_s)))
    time_s = np.interp(np.arange(0.5, total[-1]), total, edges_s)
    cadence = 60 * np.interp(time_s, bout.time_s, per_s)
    return pd.DataFrame({"time_s": time_s, "cadence_per_min": cadence})
