"""Run any estimator on a recording of any length."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from types import ModuleType

import numpy as np
import pandas as pd

from wearlab.arrays import Floats, Ints
from wearlab.methods.heart_rate.declared import Estimator, describe
from wearlab.methods.heart_rate.run import Reasons, prepare, run
from wearlab.methods.heart_rate.signals import Signals
from wearlab.signal.blocks import MISSING, WHOLE_S, Block, LongSignal, by_windows, listed_windows
from wearlab.signal.windows import to_samples


def long_track(module: ModuleType, ppg: LongSignal, window_s: float, step_s: float) -> pd.DataFrame:
    """Track a long signal, for code that imports its estimator and so depends on that alone."""
    estimator = describe(Path(str(module.__file__)))
    answer = partial(run, estimator, parameters={})
    return track_in_blocks(estimator, answer, ppg, None, window_s, step_s)


def track_in_blocks(
    estimator: Estimator,
    answer: Callable[[Signals, Reasons], pd.DataFrame],
    ppg: LongSignal,
    acc: LongSignal | None,
    window_s: float,
    step_s: float,
    bpm_range: tuple[float, float] | None = None,
    windows: Ints | None = None,
    gyro: LongSignal | None = None,
) -> pd.DataFrame:
    """Track a signal block by block.

    ``answer`` runs the estimator on one block, and ``windows`` numbers the rows of a long track.
    """
    acc = None if estimator.info.acc == "unused" else acc
    gyro = None if estimator.info.gyro == "unused" else gyro

    def measure(pulse: Floats, read: Callable[[LongSignal], Floats]) -> pd.DataFrame:
        given = pulse, ppg.rate_hz, *sampled(acc, read), window_s, step_s, bpm_range
        return answer(*prepare(estimator, *given + sampled(gyro, read)))

    def in_block(block: Block) -> pd.DataFrame:
        pulse = ppg.read(block)
        return measure(pulse, lambda sensor: _motion(sensor, block, len(pulse) / ppg.rate_hz))

    too_long = ppg.duration_s > estimator.info.longest_s + 1
    short = ppg.duration_s <= max(WHOLE_S + 1, window_s)
    if short or (estimator.info.per == "trial" and not too_long):
        return measure(ppg.whole(), LongSignal.whole)
    acc, gyro = (
        sensor if sensor and np.diff(sensor.spans_s().clip(0, ppg.duration_s)).any() else None
        for sensor in (acc, gyro)
    )
    if windows is None:
        windows = listed_windows(ppg.spans_s, ppg.duration_s, window_s, step_s)
    rates_hz = [sensor.rate_hz for sensor in (acc, gyro) if sensor]
    blocks = [] if too_long else ppg.blocks(window_s, step_s, rates_hz)
    reason = f"longer than {estimator.info.longest_s:g} s" if too_long else MISSING
    declined = {"bpm": np.nan, "quality": 0.0, "reason": reason}
    return by_windows(in_block, blocks, windows, window_s, step_s, declined)


def sampled(
    sensor: LongSignal | None, read: Callable[[LongSignal], Floats] = LongSignal.whole
) -> tuple[Floats | None, float | None]:
    """A motion sensor's samples and rate, as ``prepare`` takes them."""
    return (read(sensor), sensor.rate_hz) if sensor else (None, None)


def _motion(sensor: LongSignal, block: Block, duration_s: float) -> Floats:
    """Return a block's motion.

    A sensor with samples only in other blocks seems still, as in any gap.
    """
    motion = sensor.read(block)
    lacking = max(int(to_samples(duration_s, sensor.rate_hz)) - len(motion), 0)
    motion = np.pad(motion, ((0, lacking), (0, 0)), constant_values=np.nan)
    return motion if np.isfinite(motion).any() else np.zeros_like(motion)
