"""Damage stretches of normal beats in known ways, and see what each method restores."""

from collections.abc import Iterator
from typing import Any
from zlib import crc32

import numpy as np
import pandas as pd

from wearlab.arrays import Bools, Floats
from wearlab.designs.agreement.rr_methods import COMPARED, STAGE
from wearlab.designs.measuring import Found, Settings
from wearlab.designs.periods.design import Periods
from wearlab.designs.rows import Tables
from wearlab.errors import InputError
from wearlab.kinds.rr_damage.tables import SCORES, STRETCHES
from wearlab.methods.hrv.normal_beats import as_given
from wearlab.methods.hrv.rr_series import between_gaps, checked
from wearlab.methods.hrv.variability import measures
from wearlab.recording.sensor import Sensor
from wearlab.recording.session import Session
from wearlab.recording.signal import JoinedSignal
from wearlab.recording.trial import Trial
from wearlab.signal.gaps import runs

FAULTS = ["missed", "extra", "shifted"]
DAMAGES = ["clean", *FAULTS, "mixed"]
_FEWEST_BEATS, _MOST_BEATS = 100, 300
_FIX = "Give a longer recording at rest."


def _of_reference(session: Session, sensor: Sensor, settings: Settings) -> Found:
    signal = sensor.signal("beats" if sensor.has("beats") else "rr")
    stretches = list(_stretches(signal, session.kept_trials(sensor)))
    if not stretches:
        raise InputError(f"no trial has {_FEWEST_BEATS} normal beats in a row", _FIX)
    for number, rr_s in enumerate(stretches):
        name = f"{sensor.session} {sensor.device} {number}"
        rng = np.random.default_rng([settings["seed"], crc32(f"{sensor.subject} {name}".encode())])
        scored = pd.DataFrame(_scored(rr_s, settings["damaged_share"], rng))
        yield STRETCHES, scored.assign(stretch=name)


measure = Periods(
    stage=STAGE,
    kinds=("beats", "rr"),
    role="reference",
    lacking="intervals with the role `reference`",
    tables=(STRETCHES,),
    of_sensor=_of_reference,
)


def _stretches(signal: JoinedSignal, trials: list[Trial]) -> Iterator[Floats]:
    time_s, values = signal.samples()
    rr_s = values[:, 0]
    if signal.kind == "beats":
        normal = rr_s > 0
        if normal.sum() < _FEWEST_BEATS:
            return
        time_s, rr_s = time_s[1:], np.where(normal[1:] & normal[:-1], np.diff(time_s), np.nan)
    series = between_gaps(*checked(rr_s, time_s))
    scored = np.zeros(len(series.rr_s), dtype=bool)
    for trial in trials:
        scored |= (series.time_s >= trial.start_s) & (series.time_s < trial.end_s)
    for run in series.runs():
        for first, end in zip(*runs(scored[run]), strict=True):
            if end - first >= _FEWEST_BEATS:
                parts = -(-(end - first) // _MOST_BEATS)
                yield from np.array_split(series.rr_s[run][first:end], parts)


def damaged(rr_s: Floats, damage: str, share: float, rng: np.random.Generator) -> Floats:
    """The times of the beats from 0, once a ``share`` of them has met the fault."""
    beats_s = np.concatenate([[0], np.cumsum(rr_s)])
    if damage == "clean":
        return beats_s
    hit = rng.choice(np.arange(1, len(rr_s)), max(round(share * len(rr_s)), 1), replace=False)
    faults = rng.choice(FAULTS if damage == "mixed" else [damage], len(hit))
    missed, extra, shifted = (hit[faults == fault] for fault in FAULTS)
    added_s = beats_s[extra] + rng.uniform(0.2, 0.8, len(extra)) * rr_s[extra]
    shifts = rng.uniform(0.1, 0.4, len(shifted)) * rng.choice([-1, 1], len(shifted))
    beats_s[shifted] += shifts * np.minimum(rr_s[shifted - 1], rr_s[shifted])
    return np.unique(np.concatenate([np.delete(beats_s, missed), added_s]))


def _scored(rr_s: Floats, share: float, rng: np.random.Generator) -> Iterator[dict[str, Any]]:
    true_s = np.concatenate([[0], np.cumsum(rr_s)])
    truth = measures(as_given(true_s[1:], rr_s), true_s[-1])
    for damage in DAMAGES:
        beats_s = damaged(rr_s, damage, share, rng)
        intact = _survives(true_s, beats_s)
        for method, clean in COMPARED.items():
            rows = clean(np.diff(beats_s))
            found = measures(as_given(rows.time_s, rows.rr_s), true_s[-1])
            kept = _survives(true_s, np.concatenate([[0], rows.time_s]))
            yield {
                "damage": damage,
                "method": method,
                "rmssd_error_ms": found["rmssd_ms"] - truth["rmssd_ms"],
                "sdnn_error_ms": found["sdnn_ms"] - truth["sdnn_ms"],
                "hf_error_ms2": found["hf_ms2"] - truth["hf_ms2"],
                "coverage": rows.rr_s.sum() / rr_s.sum(),
                "clean_intervals": intact.sum(),
                "clean_edited": (intact & ~kept).sum(),
            }


def _survives(true_s: Floats, beats_s: Floats) -> Bools:
    """Which true intervals still have both their beats, and none between."""
    at = np.searchsorted(beats_s, true_s - 1e-6).clip(max=len(beats_s) - 1)
    present = np.abs(beats_s[at] - true_s) < 1e-6
    return present[1:] & present[:-1] & (np.diff(at) == 1)


def conclude(
    measured: dict[str, pd.DataFrame], subjects: pd.DataFrame, settings: dict[str, Any]
) -> Tables:
    every = measured[STRETCHES.name].sort_values(["subject", "stretch"], kind="stable")
    groups = {"all damage": every[every.damage != "clean"]}
    groups |= {damage: every[every.damage == damage] for damage in DAMAGES}
    rows = [
        {"damage": damage, "method": method, "note": ""} | _summary(own)
        for damage, group in groups.items()
        for method, own in group.groupby("method", sort=False)
    ]
    return {SCORES: SCORES.frame(rows)}


def _summary(own: pd.DataFrame) -> dict[str, Any]:
    """Every stretch weighs the same, in every column."""
    return {
        "subjects": own.subject.nunique(),
        "stretches": len(own[["subject", "stretch"]].drop_duplicates()),
        "coverage": own.coverage.mean(),
        "rmssd_mae_ms": own.rmssd_error_ms.abs().mean(),
        "rmssd_bias_ms": own.rmssd_error_ms.mean(),
        "sdnn_mae_ms": own.sdnn_error_ms.abs().mean(),
        "hf_mae_ms2": own.hf_error_ms2.abs().mean(),
        "clean_edited_pct": 100 * (own.clean_edited / own.clean_intervals).mean(),
    }
