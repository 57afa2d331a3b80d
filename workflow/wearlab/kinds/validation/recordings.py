"""Pair each device's readings with the reference, trial by trial."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.errors import InputError
from wearlab.kinds import Settings
from wearlab.kinds.validation.lag import LAGS_S, lag_blocks
from wearlab.kinds.validation.tables import EPOCHS, LAG_BLOCKS, REFERENCES, RMSSD_WINDOWS, SENSORS
from wearlab.methods.hrv.variability import hrv_of_spans
from wearlab.recording.series import Intervals, Series, read_intervals, read_rates
from wearlab.signal.windows import window_starts
from wearlab.store.parquet import Table
from wearlab.store.sensor_files import by_sensor
from wearlab.store.shard import Row, Shard, Tables, exclusion, keys_of
from wearlab.store.signals import Store, sensor_of
from wearlab.store.tables import EXCLUSIONS

STAGE = "validation"
RMSSD_WINDOW_S, SHORTEST_RMSSD_S = 300.0, 30.0
# Beats come first: a strap's own rates are smoothed and late, and hide its missed beats.
_REFERENCE_KINDS = ("beats", "rr", "ecg", "hr")
_MARGIN_S = float(abs(LAGS_S).max())
_Parts = Iterator[tuple[Table, pd.DataFrame]]


@dataclass(frozen=True)
class _Trial:
    row: Any
    origin_s: float
    starts_s: Floats
    epoch_s: float

    @property
    def span_s(self) -> tuple[float, float]:
        return self.row.start_s - _MARGIN_S, self.row.end_s + _MARGIN_S

    def keys(self, stream: Any) -> Row:
        return keys_of(stream, self.row) | {"activity": self.row.activity}


def measure(shard: Shard, settings: Settings) -> Tables:
    reporting = [stream for stream in shard.streams("hr", "rr") if stream.role != "reference"]
    unreported = shard.without(reporting, STAGE, "device that reports heart rates or intervals")
    parts = defaultdict(list, {EXCLUSIONS: [EXCLUSIONS.frame(unreported)]})
    epoch_s = float(settings["epoch_s"])
    origins_s = shard.trials.groupby(["subject", "session"]).start_s.min()
    for row, streams in shard.each_trial():
        try:
            starts_s = row.start_s + window_starts(row.end_s - row.start_s, epoch_s, epoch_s)
            trial = _Trial(row, origins_s[row.subject, row.session], starts_s, epoch_s)
            for table, rows in _measure_trial(shard.store, trial, streams):
                parts[table].append(rows)
        except InputError as error:
            parts[EXCLUSIONS].append(EXCLUSIONS.frame([exclusion(STAGE, error.reason, row)]))
    tables = (EPOCHS, RMSSD_WINDOWS, LAG_BLOCKS, REFERENCES, SENSORS, EXCLUSIONS)
    return {table: table.concat(parts[table]) for table in tables}


def _measure_trial(store: Store, trial: _Trial, streams: list[Any]) -> _Parts:
    devices = _by_sensor([s for s in streams if s.role != "reference"], "hr", "rr")
    if not devices:
        return
    if not len(trial.starts_s):
        raise InputError(f"the trial is shorter than an epoch of {trial.epoch_s:g} s")
    stream, reference = _reference(store, trial, [s for s in streams if s.role == "reference"])
    bpm = reference.mean(trial.starts_s, trial.epoch_s)
    if np.isnan(bpm).all():
        raise InputError("all the reference's beats were flagged", "Check its contact.")
    quality = _quality(trial, reference, bpm) | _about(store, stream)
    yield REFERENCES, REFERENCES.frame([trial.keys(stream) | quality])
    for sensor in devices:
        try:
            yield from _measure_device(store, trial, sensor, reference)
        except InputError as error:
            lost = exclusion(STAGE, error.reason, sensor[0], trial.row)
            yield EXCLUSIONS, EXCLUSIONS.frame([lost])


def _reference(store: Store, trial: _Trial, streams: list[Any]) -> tuple[Any, Series]:
    """The first kind of stream that covers at least half as much of the trial as the fullest."""
    offered, fault = [], None
    for own in (own for kind in _REFERENCE_KINDS for own in _by_sensor(streams, kind)):
        try:
            series = _read(store, own, trial)
            covered = np.isfinite(series.mean(trial.starts_s, trial.epoch_s)).mean()
            series = series.screened() if isinstance(series, Intervals) else series
        except InputError as error:
            fault = error
            continue
        offered.append((covered, own[0], series))
        if covered >= 0.5:
            break
    if not (fullest := max((covered for covered, *_ in offered), default=0)):
        fix = "Check that a file has the role reference, and its timezone and offset."
        raise fault or InputError("there is no reference during the trial", fix)
    return next((stream, series) for covered, stream, series in offered if 2 * covered >= fullest)


def _quality(trial: _Trial, reference: Series, bpm: Floats) -> Row:
    start_s, end_s = trial.row.start_s, trial.row.end_s
    row = {"duration_s": end_s - start_s, "intervals": 0, "flagged_intervals": 0}
    if isinstance(reference, Intervals):
        inside = (reference.time_s >= start_s) & (reference.time_s < end_s)
        row["intervals"] = np.isfinite(reference.rr_s[inside]).sum()
        row["flagged_intervals"] = reference.flagged[inside].sum()
    return row | {
        "mean_bpm": np.nanmean(bpm),
        "epochs": len(bpm),
        "epochs_left_out": np.isnan(bpm).sum(),
    }


def _measure_device(store: Store, trial: _Trial, streams: list[Any], reference: Series) -> _Parts:
    rates, intervals = ([s for s in streams if s.kind == kind] for kind in ("hr", "rr"))
    scored, keys = rates or intervals, trial.keys(streams[0])
    device, starts_s, epoch_s = _read(store, scored, trial), trial.starts_s, trial.epoch_s
    reading, bpm = device.mean(starts_s, epoch_s), reference.mean(starts_s, epoch_s)
    missing = np.isnan(reading) & ~device.between_readings(starts_s + epoch_s / 2)
    yield EPOCHS, _pairs(keys, starts_s - trial.origin_s, bpm, reading, missing)
    spacing = {"spacing_s": device.spacing_s if len(device.time_s) > 1 else np.nan}
    yield SENSORS, SENSORS.frame([keys | _about(store, scored[0]) | spacing])

    if (both := np.isfinite(reading + bpm)).any():
        # Centred on the readings, or a sparse device's place in its epoch would count as delay.
        centred_s = device.centres_s(starts_s, epoch_s)[both] - epoch_s / 2
        shifted = partial(reference.mean, epoch_s=epoch_s)
        blocks = lag_blocks(centred_s, reading[both], bpm[both], shifted)
        yield LAG_BLOCKS, LAG_BLOCKS.frame(keys | block for block in blocks)

    length_s = trial.row.end_s - trial.row.start_s
    if intervals and isinstance(reference, Intervals) and length_s >= SHORTEST_RMSSD_S:
        count = max(round(length_s / RMSSD_WINDOW_S), 1)
        edges_s = np.linspace(trial.row.start_s, trial.row.end_s, count + 1)
        true_ms = _rmssd_ms(reference, edges_s)
        own_ms = _rmssd_ms(read_intervals(store, intervals, *trial.span_s), edges_s)
        starts_s = edges_s[:-1] - trial.origin_s
        true_ms = np.where(true_ms > 0, true_ms, np.nan)
        yield RMSSD_WINDOWS, _pairs(keys, starts_s, true_ms, own_ms, np.isnan(own_ms))


def _rmssd_ms(intervals: Intervals, edges_s: Floats) -> Floats:
    return hrv_of_spans(intervals.table, edges_s[:-1], edges_s[1:]).rmssd_ms.to_numpy(float)


def _pairs(keys: Row, *columns: Any) -> pd.DataFrame:
    names = ("start_s", "reference", "reading", "missing")
    return pd.DataFrame(keys | dict(zip(names, columns, strict=True)))


def _read(store: Store, streams: list[Any], trial: _Trial) -> Series:
    read = read_rates if streams[0].kind == "hr" else read_intervals
    return read(store, streams, *trial.span_s)


def _about(store: Store, stream: Any) -> Row:
    return {"source": stream.kind, "clock": store.clock_status.get(sensor_of(stream), "trusted")}


def _by_sensor(streams: list[Any], *kinds: str) -> list[list[Any]]:
    return by_sensor(sorted((s for s in streams if s.kind in kinds), key=sensor_of))
