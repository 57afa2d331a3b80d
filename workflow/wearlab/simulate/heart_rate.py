"""The heart-rate cohort: the protocol of Scism (2020, chapter 3), as raw exports and sheets."""

from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

import numpy as np

from wearlab.arrays import Floats
from wearlab.simulate.parts import exercise, physiology, sensors
from wearlab.simulate.parts import heart_exports as exports
from wearlab.simulate.parts.cohort import Row, Sheets, write_subjects

_FIRST_DAY_S = datetime(2019, 6, 3, 14, tzinfo=UTC).timestamp()
_RECORDING_COLUMNS = (
    *("file", "device", "site", "role", "timezone", "start", "offset_s"),
    *("kind", "columns", "unit", "time_column", "time_unit"),
)


@dataclass(frozen=True)
class _Clock:
    """A sensor's clock. True times count from the start of the visit."""

    first_unix_s: float  # what it reads at its first sample
    first_true_s: float
    drift_ppm: float

    def true_s(self, elapsed_s: Floats) -> Floats:
        return self.first_true_s + elapsed_s * (1 + self.drift_ppm * 1e-6)


@dataclass
class _Visit:
    """One person's session, and the rows of the sheets that describe its files."""

    folder: Path
    start_unix_s: float
    bouts: list[exercise.Bout]
    body: exercise.Movement
    heart: physiology.Heart
    recordings: list[Row] = field(default_factory=list)
    clocks: list[Row] = field(default_factory=list)

    @property
    def length_s(self) -> float:
        return float(self.body.time_s[-1])

    def add_file(self, name: str, sensor: Row, **cells: object) -> Path:
        blank: Row = dict.fromkeys(_RECORDING_COLUMNS, "")
        self.recordings.append(blank | {"file": f"{self.folder.name}/{name}"} | sensor | cells)
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        return path

    def add_clock(self, sensor: Row, offset_s: float = 0.0, drift_ppm: float = 0.0) -> None:
        self.clocks.append(sensor | {"offset_s": offset_s, "drift_ppm": drift_ppm})


def _write_subject(folder: Path, rng: np.random.Generator) -> Sheets:
    sex, age = str(rng.choice(["female", "male"])), int(rng.integers(18, 30))
    start_unix_s = _FIRST_DAY_S + 86400 * int(rng.integers(90)) + int(rng.integers(6 * 3600))
    bouts = exercise.schedule(rng)
    body, heart = exercise.move(rng, bouts), physiology.beat(rng, bouts, age)
    visit = _Visit(folder, start_unix_s, bouts, body, heart)
    _record_biostamp(rng, visit)
    for site in sensors.SKIN:
        _record_patch(rng, visit, site)
    _record_strap(rng, visit)
    _record_watch(rng, visit)
    person: Row = {"sex": sex, "age": age}
    return {"subjects": [person], "true_clocks": visit.clocks, "recordings": visit.recordings}


def _record_biostamp(rng: np.random.Generator, visit: _Visit) -> None:
    sensor: Row = {"device": "biostamp", "site": "chest"}
    visit.add_clock(sensor)
    zero_s = visit.start_unix_s
    time_s = np.arange(0.0, visit.length_s, 1 / rng.uniform(249.4, 249.8))
    ecg = {"Sample (V)": sensors.ecg_v(rng, visit.heart, visit.body, time_s).round(6)}
    exports.write_biostamp(visit.add_file("biostamp/elec.csv", sensor), zero_s + time_s, ecg)
    time_s = np.arange(0.003, visit.length_s, 1 / rng.uniform(62.5, 62.6))
    acc_g = sensors.acceleration_g(rng, visit.body, "chest", time_s).round(3)
    axes = {f"Accel {name} (g)": axis for name, axis in zip("XYZ", acc_g.T, strict=True)}
    exports.write_biostamp(visit.add_file("biostamp/accel.csv", sensor), zero_s + time_s, axes)
    exports.write_biostamp_annotations(
        visit.add_file("biostamp/annotations.csv", sensor, role="trials"),
        [(bout.activity.name, zero_s + bout.start_s, zero_s + bout.end_s) for bout in visit.bouts],
    )


def _record_patch(rng: np.random.Generator, visit: _Visit, site: str) -> None:
    sensor: Row = {"device": "patch", "site": site}
    drift_ppm = round(float(rng.choice([-1, 1]) * rng.uniform(10.0, 50.0)), 2)
    clock = _wrong_clock(rng, visit, sensor, drift_ppm)
    length_s = visit.length_s - clock.first_true_s - rng.uniform(2.0, 15.0)
    table = sensor | {
        "timezone": exports.TIMEZONE,
        "start": f"{exports.local_time(clock.first_unix_s):%Y-%m-%d %H:%M:%S}",
        "offset_s": "auto",
        "time_column": "time_ms",
        "time_unit": "ms",
    }
    elapsed_s = np.arange(0.0, length_s, 1 / 100)
    ppg = sensors.ppg_counts(rng, visit.heart, visit.body, site, clock.true_s(elapsed_s))
    path = visit.add_file(f"patch/{site}_ppg.csv", table, kind="ppg", columns="ppg")
    exports.write_patch(path, elapsed_s, {"ppg": ppg})

    elapsed_s = np.arange(0.0, length_s, 1 / 250)
    acc_mg = 1e3 * sensors.acceleration_g(rng, visit.body, site, clock.true_s(elapsed_s))
    path = visit.add_file(f"patch/{site}_acc.csv", table, kind="acc", columns="ax+ay+az", unit="mg")
    exports.write_patch(path, elapsed_s, dict(zip(("ax", "ay", "az"), acc_mg.T, strict=True)))


def _record_strap(rng: np.random.Generator, visit: _Visit) -> None:
    sensor: Row = {"device": "polar_h10", "site": "chest"}
    clock = _wrong_clock(rng, visit, sensor, drift_ppm=0.0)
    cells = sensor | {"role": "reference", "timezone": exports.TIMEZONE, "offset_s": "auto"}
    time_s = np.arange(clock.first_true_s, visit.length_s - rng.uniform(2.0, 15.0))
    bpm = sensors.strap_bpm(rng, visit.heart, time_s)
    exports.write_polar_flow(visit.add_file("polar/flow.csv", cells), clock.first_unix_s, bpm)

    beats_s = visit.heart.beats_s
    beats_s = beats_s[(beats_s >= time_s[0]) & (beats_s <= time_s[-1])]
    detected_s = beats_s + rng.normal(0.0, 0.0005, beats_s.size)
    path = visit.add_file("polar/Polar_H10_RR.txt", cells)
    exports.write_polar_rr(path, clock.first_unix_s + (detected_s - clock.first_true_s))


def _record_watch(rng: np.random.Generator, visit: _Visit) -> None:
    sensor: Row = {"device": "apple_watch", "site": "wrist"}
    visit.add_clock(sensor)
    time_s, bpm = sensors.watch_bpm(rng, visit.heart, visit.bouts)
    path = visit.add_file("apple_watch/export.xml", sensor)
    exports.write_apple_health(path, visit.start_unix_s + time_s, bpm, visit.start_unix_s + 3600)


def _wrong_clock(rng: np.random.Generator, visit: _Visit, sensor: Row, drift_ppm: float) -> _Clock:
    """A clock that is 2 s to 5 h off, with every order of magnitude as likely as the next."""
    error_s = rng.choice([-1, 1]) * np.exp(rng.uniform(np.log(2.0), np.log(5 * 3600.0)))
    offset_s = round(float(error_s), 3)
    first_unix_s = round(visit.start_unix_s + rng.uniform(2.0, 15.0) - offset_s)
    visit.add_clock(sensor, offset_s, drift_ppm)
    return _Clock(first_unix_s, first_unix_s - visit.start_unix_s + offset_s, drift_ppm)


write_cohort = partial(write_subjects, _write_subject)
