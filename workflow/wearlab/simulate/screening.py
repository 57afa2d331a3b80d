"""The screening cohort: the Bubbles task of Scism (2020, chapter 2), as raw exports and sheets."""

import math
import re
from pathlib import Path

import numpy as np
import pyarrow as pa
from pyarrow import csv as arrow_csv

from wearlab.arrays import Floats
from wearlab.errors import InputError
from wearlab.simulate.parts.cohort import Row, check_cohort, subject_rng, write_sheet

_DIAGNOSED, _OF = 14, 48
_SUBSCALES = ("anxiety", "depressive", "somatic")
_SUBJECT_COLUMNS = ("subject", "diagnosis", "sex", "age", "internalizing", *_SUBSCALES)
_BODY_RATE_HZ = 100.0
_CHANNELS = [f"Corrected{sensor}{axis}" for sensor in ("Accel", "Gyro") for axis in "XYZ"]


def write_cohort(folder: Path, subjects: list[str], seed: int, effect: float) -> None:
    """Write each child's 3-Space export, with recordings.csv and subjects.csv.

    A diagnosis lowers late engagement by ``effect`` between-child SDs, and touches the motion in
    no other way. A subject's files depend only on the seed, the effect and the subject's ID.
    """
    check_cohort(subjects, seed)
    if not math.isfinite(effect):
        raise InputError(f"The effect is {effect}.", "Give a number of SDs, or 0 for none.")
    diagnoses = {subject: has_diagnosis(subject) for subject in subjects}
    folder.mkdir(parents=True, exist_ok=True)
    people: list[Row] = []
    recordings: list[Row] = []
    for subject, diagnosed in diagnoses.items():
        person, motion, sensor = subject_rng(seed, subject).spawn(3)
        people.append({"subject": subject, **_describe(person, diagnosed)})
        file = f"{subject}/head.txt"
        _write_export(folder / file, *_record(sensor, _play(motion, effect * diagnosed)))
        recordings.append(
            {"subject": subject, "file": file, "device": "yei_3space", "site": "head"}
        )
    write_sheet(folder / "subjects.csv", _SUBJECT_COLUMNS, people)
    write_sheet(folder / "recordings.csv", ("subject", "file", "device", "site"), recordings)


def has_diagnosis(subject: str) -> bool:
    """True for 14 of any 48 consecutive numbers, spread evenly so that small cohorts have some."""
    if not (number := re.search(r"\d+$", subject)):
        raise InputError(f"{subject!r} does not end in a number.", "Use an ID such as S01.")
    return int(number[0]) * _DIAGNOSED % _OF < _DIAGNOSED


def _describe(rng: np.random.Generator, diagnosed: bool) -> Row:
    """A caregiver's T-scores (norm 50, SD 10) share one impression, which a diagnosis raises."""
    impression = rng.normal(1.0 if diagnosed else -0.3, 0.8)
    row: Row = {
        "diagnosis": "yes" if diagnosed else "no",
        "sex": str(rng.choice(["female", "male"])),
        "age": int(rng.integers(3, 9)),
        "internalizing": round(np.clip(50 + 10 * rng.normal(impression, 0.4), 29, 100)),
    }
    for scale in _SUBSCALES:  # the checklist's subscales stop at 50
        row[scale] = round(np.clip(50 + 10 * rng.normal(0.8 * impression, 0.6), 50, 100))
    return row


def _play(rng: np.random.Generator, shift_sd: float) -> Floats:
    """The head's acceleration (g, Y up) and angular velocity (rad/s), shape (6, n)."""
    time_s = np.arange(0.0, rng.uniform(155.1, 180.0), 1 / _BODY_RATE_HZ)
    early, own = rng.normal(size=2)
    late = 0.5 * early + math.sqrt(0.75) * own - shift_sd  # SD 1, like the early engagement
    engagement = np.interp(time_s, [0.0, 120.0], [early, late])
    vigour, tempo_hz = rng.lognormal(0.0, 0.25), rng.uniform(1.6, 2.8)

    force = vigour * _bouts(rng, engagement)
    phase = 2 * np.pi * np.cumsum(tempo_hz * (1 + 0.12 * _wander(rng, time_s, 0.5))) / _BODY_RATE_HZ
    bounce = np.sin(phase) + 0.35 * np.sin(2 * phase + 1.0) + 0.12 * np.sin(3 * phase + 2.0)
    steps = np.array([0.12 * np.sin(phase / 2), 0.3 * bounce, 0.12 * np.cos(phase)])
    jolts = np.array([0.12 * _wander(rng, time_s, 6.0) for _ in range(3)])
    nods = np.array([0.5 * np.cos(phase), 0.3 * np.sin(phase / 2), 0.25 * np.cos(phase / 2)])
    turns = np.array([size * _wander(rng, time_s, 2.0) for size in (0.5, 1.0, 0.35)])
    pitch, roll = (rng.normal(0.0, 0.15) + 0.15 * _wander(rng, time_s, 0.3) for _ in range(2))
    gravity = np.array([np.sin(roll), np.cos(roll) * np.cos(pitch), np.cos(roll) * np.sin(pitch)])
    fidget = force + rng.uniform(0.05, 0.12)  # no child stands quite still
    return np.vstack([gravity + force * steps + fidget * jolts, force * nods + fidget * turns])


def _bouts(rng: np.random.Generator, engagement: Floats) -> Floats:
    """The force of play, 0 in a pause. An engaged child plays longer and harder, and rests less."""
    force = np.zeros(engagement.size)
    start = round(rng.uniform(0.0, 3.0) * _BODY_RATE_HZ)
    while start < force.size:
        keenness = math.exp(0.3 * np.clip(engagement[start], -8.0, 8.0))
        play_s = 0.5 + 6.0 * keenness * rng.lognormal(0.0, 0.6)
        pause_s = 0.5 + 2.5 / keenness * rng.lognormal(0.0, 0.6)
        end = start + round(play_s * _BODY_RATE_HZ)
        force[start:end] = math.sqrt(keenness) * rng.lognormal(0.0, 0.25)
        start = end + round(pause_s * _BODY_RATE_HZ)
    ramp = np.hanning(round(0.6 * _BODY_RATE_HZ))
    return np.convolve(force, ramp / ramp.sum(), "same")


def _wander(rng: np.random.Generator, time_s: Floats, corner_hz: float) -> Floats:
    """Noise with an SD of 1 and little power above ``corner_hz``."""
    size = 1 << time_s.size.bit_length()
    gain = 1 / (1 + (np.fft.rfftfreq(size, 1 / _BODY_RATE_HZ) / corner_hz) ** 2)
    noise = np.fft.irfft(gain * rng.normal(size=2 * gain.size).view(complex))[: time_s.size]
    return noise / noise.std()


def _record(rng: np.random.Generator, body: Floats) -> tuple[Floats, Floats]:
    """Chip times in microseconds, and the six channels with the sensor's bias and noise."""
    body_s = np.arange(body.shape[1]) / _BODY_RATE_HZ
    step_s = 1 / rng.uniform(295.0, 305.0)
    time_s = np.arange(0.0, body_s[-1], step_s)
    time_s += step_s * rng.uniform(0.0, 0.2, time_s.size)
    values = np.array([np.interp(time_s, body_s, channel) for channel in body])
    values += rng.normal(0.0, 0.01, (6, 1)) + rng.normal(0.0, 0.005, values.shape)
    return np.rint((time_s + rng.uniform(1.0, 600.0)) * 1e6).astype(np.int64), values


def _write_export(path: Path, chip_us: Floats, values: Floats) -> None:
    fields = ",".join(["%int(ChipTimeUS)", *(f"%float({name})" for name in _CHANNELS)])
    table = pa.table([chip_us, *values.round(4)], names=["ChipTimeUS", *_CHANNELS])
    path.parent.mkdir(exist_ok=True)
    with path.open("wb") as file:
        file.write(f' # Data format: "{fields}"\n'.encode())
        arrow_csv.write_csv(table, file, arrow_csv.WriteOptions(include_header=False))
