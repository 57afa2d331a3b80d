"""The armband cohort: the four sensors of Pham (2020) through a short run, as plain tables."""

from functools import partial
from itertools import accumulate
from pathlib import Path

import numpy as np

from wearlab.arrays import Floats
from wearlab.simulate.parts.cohort import Row, Sheets, write_numbers, write_subjects

# Activity, seconds, effort from 0 to 1, steps a second, and the arm's bounce in g.
_PROTOCOL = (
    ("sitting", 180, 0.0, 0.0, 0.0),
    ("walking", 120, 0.3, 1.8, 0.25),
    ("jogging", 180, 0.8, 2.7, 0.8),
    ("sitting", 240, 0.0, 0.0, 0.0),
)
_RATE_HZ, _SLOW_HZ = 50, 2
_SENSOR = {"device": "armband", "site": "upper arm"}
_STREAMS = {
    "ppg": ("red+infrared", "", _RATE_HZ),
    "acc": ("x+y+z", "g", _RATE_HZ),
    "temperature": ("skin", "C", _SLOW_HZ),
    "eda": ("conductance", "uS", _SLOW_HZ),
}


def _write_subject(folder: Path, rng: np.random.Generator) -> Sheets:
    signals, truth = _wear(rng)
    write_numbers(folder / "truth.csv", "time_s+bpm+spo2_pct+skin_c", truth)
    recordings: list[Row] = []
    for kind, (columns, unit, rate_hz) in _STREAMS.items():
        write_numbers(folder / f"{kind}.csv", columns, signals[kind][:: _RATE_HZ // rate_hz])
        stream = dict(kind=kind, columns=columns, unit=unit, rate_hz=rate_hz)
        recordings.append({"file": f"{folder.name}/{kind}.csv", **_SENSOR, **stream})
    trials: list[Row] = []
    end_s = 0
    for activity, length_s, *_ in _PROTOCOL:
        start_s, end_s = end_s, end_s + length_s
        trials.append({"activity": activity, "start": start_s, "end": end_s})
    return {"recordings": recordings, "trials": trials}


def _wear(rng: np.random.Generator) -> tuple[dict[str, Floats], Floats]:
    """Each sensor's samples at the fast rate, and the body's state once a second."""
    counts = [bout[1] * _RATE_HZ for bout in _PROTOCOL]
    effort, steps_hz, bounce_g = np.repeat([bout[2:] for bout in _PROTOCOL], counts, axis=0).T
    time_s = np.arange(effort.size) / _RATE_HZ

    bpm = rng.uniform(58, 76) + rng.uniform(90, 115) * _lagged(effort, 30)
    spo2_pct = rng.uniform(97, 99) - 2 * _lagged(effort, 60)
    skin_c = rng.uniform(31.5, 33.5) + 2 * _lagged(effort, 240)
    conductance_us = rng.lognormal(0.5, 0.4) * (1 + 5 * _lagged(effort**2, 120))

    step = 2 * np.pi * np.cumsum(steps_hz * rng.uniform(0.93, 1.07)) / _RATE_HZ
    swing_g = bounce_g * np.array([0.5 * np.sin(step / 2), np.sin(step), 0.3 * np.cos(step)])
    signals = {
        "ppg": _ppg_counts(rng, bpm, spo2_pct, swing_g[1]),
        "acc": swing_g.T + np.array([0, 1, 0]) + rng.normal(0, 0.01, (effort.size, 3)),
        "temperature": skin_c + rng.normal(0, 0.02, effort.size),
        "eda": conductance_us + rng.normal(0, 0.01, effort.size),
    }
    return signals, np.column_stack([time_s, bpm, spo2_pct, skin_c])[::_RATE_HZ]


def _lagged(drive: Floats, time_constant_s: float) -> Floats:
    """A first-order response, from rest."""
    lag = time_constant_s * _RATE_HZ
    states = accumulate(drive.tolist(), lambda now, target: now + (target - now) / lag, initial=0.0)
    return np.array(list(states)[1:])


def _ppg_counts(rng: np.random.Generator, bpm: Floats, spo2_pct: Floats, arm_g: Floats) -> Floats:
    """Red and infrared light. Movement changes both alike, so it draws their ratio towards 1."""
    beat = 2 * np.pi * np.cumsum(bpm / 60) / _RATE_HZ
    infrared = rng.uniform(0.006, 0.012) * (np.sin(beat) + 0.3 * np.sin(2 * beat + 1))
    red = infrared * (110 - spo2_pct) / 25
    absorbed = np.column_stack([red, infrared]) + 0.004 * arm_g[:, None]
    return np.array([60_000, 90_000]) * (1 - absorbed) + rng.normal(0, 10, absorbed.shape)


write_cohort = partial(write_subjects, _write_subject)
