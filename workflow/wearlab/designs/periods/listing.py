"""Every beat and skin response of a study, as CSV. A sensor at a time, as a week has a million."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from wearlab.errors import InputError
from wearlab.files import PathLike, atomic
from wearlab.publish.csv_latex import as_csv
from wearlab.recording.beats import sensor_beats
from wearlab.recording.sensor import Sensor
from wearlab.recording.shard import Shard
from wearlab.sheets.corrections import BEAT_KINDS
from wearlab.store.exclusions import keys_of
from wearlab.store.tables import SENSOR

_BEATS = ["kind", "time_s", "rr_ms", "quality", "is_normal", "is_edited"]
_RESPONSES = ["onset_s", "peak_s", "amplitude_us", "quality"]
_AROUND_S = 5.0  # a response's quality is the share of usable signal this near it

Lister = Callable[[Sensor, float], Iterator[pd.DataFrame]]


def write_lists(
    places: list[dict[str, Any]], data: str, beats: PathLike, responses: PathLike
) -> None:
    """``data`` says whether they are real or simulated. Times count from the session's start."""
    _write(places, data, _beats, _BEATS, beats)
    _write(places, data, _responses, _RESPONSES, responses)


def _write(
    places: list[dict[str, Any]], data: str, lister: Lister, columns: list[str], path: PathLike
) -> None:
    header = ["data", *SENSOR, *columns]
    with atomic(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        file.write(",".join(header) + "\n")
        for sensor, zero_s in _kept_sensors(places):
            # The names are made safe once, and not again in each of the sensor's rows.
            names = as_csv(pd.DataFrame([{"data": data} | keys_of(sensor)])).split("\n", 1)[1][:-1]
            for rows in lister(sensor, zero_s):
                lines = rows[columns].round(3).to_csv(header=False, index=False).splitlines()
                file.writelines(f"{names},{line}\n" for line in lines)


def _kept_sensors(places: list[dict[str, Any]]) -> Iterator[tuple[Sensor, float]]:
    for shard in (Shard.open(**place) for place in places):
        for key, session in shard.sessions.items():
            for sensor in session.sensors:
                if session.kept_trials(sensor):
                    yield sensor, shard.zero_s(*key)


def _beats(sensor: Sensor, zero_s: float) -> Iterator[pd.DataFrame]:
    for kind in filter(sensor.has, BEAT_KINDS):
        with suppress(InputError):  # the study's exclusions give the reason
            beats = sensor_beats(sensor, kind)
            yield beats.assign(kind=kind, time_s=beats.time_s - zero_s, rr_ms=1000 * beats.rr_s)


def _responses(sensor: Sensor, zero_s: float) -> Iterator[pd.DataFrame]:
    if not sensor.has("eda"):
        return
    with suppress(InputError):
        responses = sensor.skin_responses()
        around_s = responses[["onset_s", "peak_s"]].to_numpy() + np.array([-_AROUND_S, _AROUND_S])
        usable_s = sensor.level("eda").outside(sensor.not_worn).seconds(around_s)
        yield responses.assign(
            onset_s=responses.onset_s - zero_s,
            peak_s=responses.peak_s - zero_s,
            quality=usable_s / np.diff(around_s)[:, 0],
        )
