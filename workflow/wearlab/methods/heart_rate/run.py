"""Run any estimator: check its input, call it, and tabulate its answer."""

from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from wearlab.arrays import Bools, Floats, as_floats, positive
from wearlab.errors import InputError
from wearlab.methods.heart_rate.answer import unpack
from wearlab.methods.heart_rate.call import call_estimate
from wearlab.methods.heart_rate.declared import Estimator, describe
from wearlab.methods.heart_rate.signals import Signals
from wearlab.signal.gaps import hold_last
from wearlab.signal.out_of_range import pulse_too_slow
from wearlab.signal.triage import NOISE, REASONS, decline_reasons
from wearlab.signal.windows import covered_s, to_samples, window_starts

Reasons = NDArray[np.object_]


def track(
    module: ModuleType, ppg: ArrayLike, rate_hz: float, window_s: float, step_s: float
) -> pd.DataFrame:
    """Do what ``estimate_hr`` does, for code that imports its estimator and depends on no other."""
    estimator = describe(Path(str(module.__file__)))
    return run(estimator, *prepare(estimator, ppg, rate_hz, None, None, window_s, step_s, None), {})


def prepare(
    estimator: Estimator,
    ppg: ArrayLike,
    rate: float,
    acc: ArrayLike | None,
    acc_rate: float | None,
    window: float,
    step: float,
    bpm_range: tuple[float, float] | None,
    gyro: ArrayLike | None = None,
    gyro_rate: float | None = None,
) -> tuple[Signals, Reasons]:
    """Return the checked recording, and why each window is declined before the estimator runs."""
    rate_hz, window_s = positive(rate, "rate"), positive(window, "window")
    step_s = positive(step, "step")
    acc_rate_hz = rate_hz if acc_rate is None else positive(acc_rate, "acc_rate")
    gyro_rate_hz = rate_hz if gyro_rate is None else positive(gyro_rate, "gyro_rate")
    low, high = _checked_range(estimator.info.bpm_range if bpm_range is None else bpm_range)
    if rate_hz <= high / 30:
        cause = f"a rate of {rate_hz:g} Hz cannot show a pulse of {high:g} bpm"
        raise InputError(cause, "Give the sampling rate in Hz, or a lower bpm_range.")
    if window_s < 2:
        raise InputError(f"a window of {window_s:g} s holds too few beats", "Use 2 s or more.")
    pulse = checked_channels(ppg, "ppg")
    duration_s = covered_s(len(pulse), rate_hz)
    starts_s = window_starts(duration_s, window_s, step_s)
    motion = None if estimator.info.acc == "unused" else _motion(acc, acc_rate_hz, duration_s)
    gyro = None if estimator.info.gyro == "unused" else gyro
    rotation = _motion(gyro, gyro_rate_hz, duration_s, "gyro")

    shortest_s = max(window_s, estimator.info.shortest_s)
    if duration_s < shortest_s:
        starts_s = starts_s if len(starts_s) else np.zeros(1)
        reasons = np.full(len(starts_s), f"shorter than {shortest_s:g} s", dtype=object)
    elif duration_s > estimator.info.longest_s + 1:
        reasons = np.full(
            len(starts_s), f"longer than {estimator.info.longest_s:g} s", dtype=object
        )
    elif motion is None and estimator.info.acc == "required":
        reasons = np.full(len(starts_s), "no acceleration", dtype=object)
    elif rotation is None and estimator.info.gyro == "required":
        reasons = np.full(len(starts_s), "no gyroscope", dtype=object)
    else:
        reasons = decline_reasons(pulse, rate_hz, starts_s, window_s, causal=estimator.info.causal)
    bridged = _bridged(pulse)
    clear = np.flatnonzero(reasons == "")
    slow = pulse_too_slow(bridged, rate_hz, starts_s[clear], window_s, low, estimator.info.causal)
    reasons[clear[slow]] = f"pulse below {low:g} bpm"
    signals = Signals(
        ppg=bridged,
        rate_hz=rate_hz,
        acc=motion,
        acc_rate_hz=acc_rate_hz,
        starts_s=starts_s,
        window_s=window_s,
        step_s=step_s,
        bpm_range=(low, high),
        usable=_usable(reasons, round(window_s / step_s) if estimator.info.causal else 0),
        gyro=rotation,
        gyro_rate_hz=gyro_rate_hz,
    )
    return signals, reasons


def run(
    estimator: Estimator,
    signals: Signals,
    reasons: Reasons,
    parameters: dict[str, Any],
    model: Any = None,
) -> pd.DataFrame:
    """Return the estimator's answer as a table. ``model`` is what its ``fit`` returned."""
    settings = estimator.settings(parameters)
    bpm, quality, own_reasons = np.nan, 0.0, ""
    if signals.usable.any():
        answer = call_estimate(estimator, signals, model, settings)
        bpm, quality, own_reasons = unpack(answer, estimator, signals)
    declined = (reasons != "") | ~np.isfinite(bpm)
    reasons = np.where(reasons == "", own_reasons, reasons)
    return pd.DataFrame(
        {
            "start_s": signals.starts_s,
            "end_s": signals.starts_s + signals.window_s,
            "bpm": np.where(declined, np.nan, bpm),
            "quality": np.where(declined, 0.0, np.clip(np.nan_to_num(quality), 0, 1)),
            "reason": np.where(declined, np.where(reasons == "", "no pulse found", reasons), ""),
        }
    )


def _usable(reasons: Reasons, patience: int) -> Bools:
    """Return the windows that the estimator should take in.

    A causal triage cannot tell a moment's doubt from the onset of noise. For ``patience`` windows
    after a pulse, noise is therefore declined in the result, but a tracker need not start afresh.
    """
    rows, clear = np.arange(len(reasons)), reasons == ""
    since = rows - np.maximum.accumulate(np.where(clear, rows, -patience - 1))
    return clear | ((reasons == REASONS[NOISE]) & (since <= patience))


def _checked_range(bpm_range: Any) -> tuple[float, float]:
    limits = as_floats(bpm_range, "bpm_range")
    if limits.shape != (2,) or not 15 <= limits[0] <= limits[1] - 10 <= 390:
        fix = "Give (lowest, highest) in bpm, between 15 and 400 and at least 10 apart."
        raise InputError(f"bpm_range is {bpm_range!r}", fix)
    return float(limits[0]), float(limits[1])


def checked_channels(values: ArrayLike, name: str) -> Floats:
    array = as_floats(values, name)
    array = array[:, None] if array.ndim == 1 else array
    if array.ndim != 2 or not 0 < array.shape[1] <= 32:
        fix = "Pass one row per sample and one column per channel; it may need transposing."
        raise InputError(f"{name} has shape {array.shape}", fix)
    return array


def _motion(
    axes: ArrayLike | None, rate_hz: float, duration_s: float, name: str = "acc"
) -> Floats | None:
    """Return motion that lasts as long as the PPG. Where it is missing, the sensor seems still."""
    if (motion := checked_motion(axes, rate_hz, duration_s, name)) is None:
        return None
    lacking = int(to_samples(duration_s, rate_hz)) - len(motion)
    if lacking > 0:
        motion = np.pad(motion, ((0, lacking), (0, 0)), constant_values=np.nan)
    if name == "gyro":  # to hold its last value would be to keep turning
        motion = np.where(np.isfinite(motion), motion, 0.0)
    return _bridged(motion)


def checked_motion(
    axes: ArrayLike | None, rate_hz: float, duration_s: float, name: str = "acc"
) -> Floats | None:
    if axes is None:
        return None
    motion = checked_channels(axes, name)
    if motion.shape[1] != 3:
        raise InputError(f"{name} has shape {motion.shape}", "Pass three columns: x, y and z.")
    if not np.isfinite(motion).any():
        return None
    lacking = int(to_samples(duration_s, rate_hz)) - len(motion)
    if not -0.5 * duration_s - 2 < lacking / rate_hz < 0.1 * duration_s + 2:
        cause = f"{name} lasts {len(motion) / rate_hz:.1f} s but ppg lasts {duration_s:.1f} s"
        raise InputError(cause, f"Give {name}_rate if their rates differ, or pad {name} with NaN.")
    return motion


def _bridged(values: Floats) -> Floats:
    held = hold_last(values)
    view = (held if held is values else np.nan_to_num(held, copy=False)).view()
    view.flags.writeable = False
    return view
