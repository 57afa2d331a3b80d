"""Skin conductance, movement and skin temperature in each period."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.designs.periods.measures import BY_COLUMN
from wearlab.errors import InputError
from wearlab.kinds.physiology.sensor import LACKS, Sensor
from wearlab.methods.eda.decomposition import decompose_eda
from wearlab.methods.movement.intensity import enmo
from wearlab.methods.vital_signs.skin_temperature import skin_temperature
from wearlab.recording.slots import Slots
from wearlab.signal.averaging import averaged

Method = Callable[[Floats, float], list[Floats]]  # from samples and their rate to each second's


def _conductance(eda_us: Floats, rate_hz: float) -> list[Floats]:
    parts = decompose_eda(eda_us, rate_hz)
    level_us = averaged(np.where(parts.usable, parts.tonic, np.nan), rate_hz, 1)
    counts = np.bincount(parts.responses.peak_s.astype(int), minlength=len(level_us))
    return [level_us, np.where(np.isfinite(level_us), 60.0 * counts[: len(level_us)], np.nan)]


# By kind of stream: its name, its measures, their method, and why samples may be of no use.
_SIGNALS: dict[str, tuple[str, list[str], Method, str]] = {
    "eda": (
        "EDA",
        ["eda_level_us", "eda_responses_per_min"],
        _conductance,
        "poor skin contact or motion artefacts",
    ),
    "acc": ("acceleration", ["movement_mg"], lambda *acc: [enmo(*acc)], "lost samples"),
    "temperature": (
        "temperature",
        ["temperature_c"],
        lambda *readings: [skin_temperature(*readings)],
        "temperatures that no skin has",
    ),
}


def body_measures(sensor: Sensor, periods_s: Floats) -> pd.DataFrame:
    found = {}
    for kind, (name, columns, method, fault) in _SIGNALS.items():
        nothing = {"value": np.nan, "coverage": 0.0, "reason": f"{LACKS} {name}"}
        answers: list[pd.DataFrame | dict[str, object]] = [nothing] * len(columns)
        if kind in sensor.files:
            try:
                seconds = _each_second(sensor, kind, method, len(columns))
                answers = [sensor.means(kind, each, periods_s, fault) for each in seconds]
            except InputError as error:
                sensor.troubles[kind] = nothing["reason"] = error.reason
        for column, answer in zip(columns, answers, strict=True):
            found[column] = answer["value"]
            found |= {f"{BY_COLUMN[column].stem}_{k}": answer[k] for k in ("coverage", "reason")}
    return pd.DataFrame(found, range(len(periods_s)))


def _each_second(sensor: Sensor, kind: str, method: Method, count: int) -> list[Slots]:
    parts: list[list[Slots]] = [[] for _ in range(count)]
    for block in sensor.blocks(kind):
        answers = method(sensor.read(kind, block), sensor.rate_hz(kind))
        for own, values in zip(parts, answers, strict=True):
            seconds = Slots.evenly(block.start_s, 1, values)
            own.append(seconds.starting_in(block.own_start_s, block.own_end_s))
    return [Slots.joined(own) for own in parts]
