"""Each recording's rates and intervals, beside its references."""

from typing import Any

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.errors import InputError
from wearlab.kinds.fingertip.tables import BREATHS, INTERVALS, MEASURED, PAIRS, WINDOWS
from wearlab.methods.beats.pulses import WINDOW_S, guided_pulses
from wearlab.methods.breathing.respiration import LOWEST_HZ
from wearlab.methods.camera.finger_pulse import (
    RATE_HZ,
    best_channel,
    paired_intervals,
)
from wearlab.methods.heart_rate.rates import mean_in_windows, rate_from_intervals
from wearlab.recording.breaths import marked_breaths, rates_beside_marks
from wearlab.signal.blocks import LongSignal
from wearlab.signal.windows import covered_s
from wearlab.store.parquet import Table
from wearlab.store.sensor_files import Files, by_sensor, consecutive, evenly, joined, rate_of
from wearlab.store.shard import Shard, Tables, exclusion, keys_of, why_unusable
from wearlab.store.signals import Store
from wearlab.store.tables import EXCLUSIONS

BREATH_WINDOW_S = 32.0
_BREATHING = {"methods": ("ridge", "fusion"), "window_s": BREATH_WINDOW_S, "step_s": 2.0}
_STAGE = "fingertip"
_UNSCORED = (
    "its heart rate is not scored: no reference covers it. List an `hr` or `rr` stream with the"
    " role `reference`."
)
References = dict[str, tuple[Floats, Floats]]  # times and values, by kind of stream


def measure(shard: Shard, settings: dict[str, Any]) -> Tables:
    parts: dict[Table, list[pd.DataFrame]] = {table: [] for table in MEASURED}
    left_out = shard.without(_cameras(shard.streams("ppg")), _STAGE, "fingertip video or PPG")
    for trial, streams in shard.each_trial():
        references = _references(shard.store, streams)
        marks_s = marked_breaths(shard.store, streams)
        for files in by_sensor(_cameras(streams)):
            try:
                found = _recording(shard.store, files, trial, references, marks_s)
            except InputError as error:
                left_out.append(exclusion(_STAGE, error.reason, files[0], trial))
                continue
            for table, rows in found.items():
                parts[table].append(rows.assign(**keys_of(files[0], trial)))
            if reason := why_unusable(found[WINDOWS].reason):
                left_out.append(exclusion(_STAGE, reason, files[0], trial))
            elif found[WINDOWS].reference_bpm.isna().all():
                left_out.append(exclusion("scoring", _UNSCORED, files[0], trial))
    tables = {table: table.concat(rows) for table, rows in parts.items()}
    return tables | {EXCLUSIONS: EXCLUSIONS.frame(left_out)}


def _cameras(streams: list[Any]) -> list[Any]:
    return [stream for stream in streams if stream.kind == "ppg" and stream.role != "reference"]


def _references(store: Store, streams: list[Any]) -> References:
    """Of each kind, the first that has a value."""
    found: References = {}
    for kind in ("hr", "rr"):
        for files in by_sensor([s for s in streams if s.kind == kind and s.role == "reference"]):
            for series in consecutive(files):
                time_s, values = joined(store, series)
                if (known := np.isfinite(values[:, 0])).any():
                    found.setdefault(kind, (time_s[known], values[known, 0]))
    return found


def _recording(
    store: Store, files: Files, trial: Any, references: References, marks_s: list[Floats]
) -> Tables:
    # A slower camera keeps its own rate: on a finer grid its frames would pass for gaps.
    rate_hz = own_hz if (own_hz := rate_of(files)) < RATE_HZ / 2 else RATE_HZ
    colours = evenly(store, files, rate_hz, trial.start_s, trial.end_s)
    if (length_s := covered_s(len(colours), rate_hz)) < WINDOW_S:
        raise InputError(f"it lasts under {WINDOW_S:g} s", "Record for longer.")
    channel, rates = best_channel(colours, rate_hz)
    trace = colours[:, channel]
    pulses = guided_pulses(trace, rate_hz, rates)
    closes_s, intervals_s = pulses.time_s.to_numpy(), pulses.rr_s.to_numpy()
    starts_s = rates.start_s.to_numpy() + trial.start_s
    tables = {
        WINDOWS: rates.assign(
            channel=files[0].channels[channel] if rates.bpm.notna().any() else "none",
            reference_bpm=_reference_bpm(references, starts_s, trial),
        ),
        INTERVALS: pd.DataFrame({"time_s": closes_s, "interval_ms": 1000 * intervals_s}).dropna(),
    }
    if "rr" in references:
        tables[PAIRS] = _pairs(closes_s + trial.start_s, intervals_s, references["rr"], trial)
    if length_s >= BREATH_WINDOW_S and rate_hz >= LOWEST_HZ:
        pulse = LongSignal.of_array(trace[:, None], rate_hz)
        tables[BREATHS] = rates_beside_marks(pulse, marks_s, trial, _BREATHING)
    return tables


def _reference_bpm(references: References, starts_s: Floats, trial: Any) -> Floats:
    if "rr" in references:
        return rate_from_intervals(*references["rr"], starts_s, WINDOW_S)
    if "hr" not in references:
        return np.full(len(starts_s), np.nan)
    time_s, bpm = references["hr"]
    if len(bpm) == 1 and trial.start_s <= time_s[0] <= trial.end_s:  # one reading for a whole clip
        return np.full(len(starts_s), bpm[0])
    return mean_in_windows(time_s, bpm, starts_s, WINDOW_S)


def _pairs(
    closes_s: Floats, intervals_s: Floats, reference: tuple[Floats, Floats], trial: Any
) -> pd.DataFrame:
    within = (reference[0] >= trial.start_s) & (reference[0] < trial.end_s)
    beats_s, rr_s = reference[0][within], reference[1][within]
    paired_s = paired_intervals(closes_s, intervals_s, beats_s, rr_s)
    return pd.DataFrame(
        {
            "time_s": beats_s - trial.start_s,
            "interval_ms": 1000 * paired_s,
            "reference_ms": 1000 * rr_s,
        }
    )
