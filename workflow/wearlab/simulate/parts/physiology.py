"""The heartbeats and breathing of a healthy young adult who goes through a list of bouts."""

from dataclasses import dataclass

import numpy as np

from wearlab.arrays import Floats
from wearlab.simulate.parts.exercise import MARGIN_S, Bout, wander

_GRID_HZ = 10.0
_RISE_S = 22.0  # time constants of the heart rate's response to work, and of its recovery
_RECOVERY_S = 50.0


@dataclass(frozen=True)
class Heart:
    beats_s: Floats  # R peaks, in true time
    time_s: Floats
    breathing: Floats  # on time_s, from -1 to 1

    def breath_at(self, time_s: Floats) -> Floats:
        return np.interp(time_s, self.time_s, self.breathing)

    def recent_bpm(self, time_s: Floats, n_beats: int) -> Floats:
        """The rate over the last few beats, which is all that a device can know."""
        last = np.maximum(np.searchsorted(self.beats_s, time_s) - 1, n_beats)
        return 60 * n_beats / (self.beats_s[last] - self.beats_s[last - n_beats])


def beat(rng: np.random.Generator, bouts: list[Bout], age_years: int) -> Heart:
    """Integral pulse frequency modulation: a beat falls whenever the rate has summed to one."""
    time_s = np.arange(-10.0, bouts[-1].end_s + MARGIN_S + 10.0, 1 / _GRID_HZ)
    load = _load(rng, time_s, bouts)
    resting_bpm = rng.uniform(56.0, 78.0)
    maximum_bpm = 208 - 0.7 * age_years + rng.normal(0.0, 6.0)
    mean_bpm = resting_bpm + load * (maximum_bpm - resting_bpm)

    breaths_per_min = (rng.uniform(12.0, 17.0) + 28 * load) * (1 + 0.08 * wander(rng, time_s, 8.0))
    breathing = _oscillation(breaths_per_min / 60)
    mayer_wave = _oscillation(0.1 * (1 + 0.2 * wander(rng, time_s, 10.0)))
    # Variability is mostly vagal, and exercise withdraws the vagus.
    variability = rng.uniform(0.7, 1.3) * (0.08 + np.exp(-4 * load))
    swings = 0.045 * breathing + 0.03 * mayer_wave + 0.02 * wander(rng, time_s, 20.0)
    count = np.cumsum(mean_bpm * (1 + variability * swings)) / 60 / _GRID_HZ

    beats_s = np.interp(np.arange(1.0, count[-1]), count, time_s)
    jitter_s = 0.001 + 0.007 * np.interp(beats_s, time_s, variability)
    return Heart(beats_s + rng.normal(0.0, jitter_s), time_s, breathing)


def _load(rng: np.random.Generator, time_s: Floats, bouts: list[Bout]) -> Floats:
    """The share of the heart-rate reserve in use, which lags the effort."""
    standing = 0.08
    effort = np.full(time_s.size, standing)
    for bout in bouts:
        during = (time_s >= bout.start_s) & (time_s < bout.end_s)
        effort[during] = bout.activity.effort * rng.uniform(0.92, 1.08)
    slowness = rng.uniform(0.8, 1.2)
    level, levels = standing, []
    for target in effort.tolist():
        lag_s = slowness * (_RISE_S if target > level else _RECOVERY_S)
        level += (target - level) / (lag_s * _GRID_HZ)
        levels.append(level)
    return np.array(levels)


def _oscillation(frequency_hz: Floats) -> Floats:
    return np.sin(2 * np.pi * np.cumsum(frequency_hz) / _GRID_HZ)
