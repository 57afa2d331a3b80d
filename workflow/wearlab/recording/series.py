"""What one sensor gives during a trial, as rates or as beat intervals, and its mean in epochs."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from wearlab.arrays import Bools, Floats
from wearlab.methods.heart_rate.rates import POSSIBLE_BPM, ecg_intervals, mean_in_windows
from wearlab.methods.hrv.normal_beats import beat_table, screened
from wearlab.methods.hrv.rr_series import HEARTBEAT_S
from wearlab.store.signals import Store

LEAST_COVERED = 0.5  # of an epoch, by intervals that count
# Ours. Watches that save memory write a reading every 5 to 15 s, at uneven times.
_STEADY_GAP_S, _SPARSE_GAP_S = 2.5, 16.0
_SPARSE_SHARE = 0.1  # of its steps are longer than a steady device's
_LATE = 1.5  # times the usual step


@dataclass(frozen=True)
class Rates:
    time_s: Floats
    bpm: Floats  # NaN in a row that holds no reading
    spacing_s: float

    def mean(self, starts_s: Floats, epoch_s: float) -> Floats:
        return mean_in_windows(self.time_s, self.bpm, starts_s, epoch_s)

    def centres_s(self, starts_s: Floats, epoch_s: float) -> Floats:
        """The mean time of each epoch's readings."""
        since_s = np.where(np.isfinite(self.bpm), self.time_s - starts_s[0], np.nan)
        return starts_s[0] + mean_in_windows(self.time_s, since_s, starts_s, epoch_s)

    def between_readings(self, at_s: Floats) -> Bools:
        """Whether the device is only waiting for its next reading, and has not dropped out."""
        if not len(self.time_s):
            return np.zeros(len(at_s), bool)
        steps_s = np.diff(self.time_s, append=np.inf)
        sparse = np.sum(steps_s[:-1] > _STEADY_GAP_S) > _SPARSE_SHARE * len(steps_s)
        longest_s = max(_SPARSE_GAP_S if sparse else _STEADY_GAP_S, _LATE * self.spacing_s)
        lasts_s = np.where(steps_s <= longest_s, steps_s, self.spacing_s)
        last = np.searchsorted(self.time_s, at_s, "right") - 1
        return (last >= 0) & np.isfinite(self.bpm[last]) & (at_s < (self.time_s + lasts_s)[last])


@dataclass(frozen=True)
class Intervals:
    time_s: Floats  # of the closing beat
    rr_s: Floats  # NaN where the device gave none
    flagged: Bools
    spacing_s: float = np.nan

    @property
    def table(self) -> pd.DataFrame:
        return pd.DataFrame({"time_s": self.time_s, "rr_s": self.rr_s})

    def screened(self) -> "Intervals":
        """With those flagged that no heart gives, or that lie beside a missed or extra beat."""
        flagged = np.isfinite(self.rr_s)
        if (possible := _possible(self.rr_s)).any():
            flagged[possible] = ~screened(beat_table(self.table)).normal
        return Intervals(self.time_s, self.rr_s, flagged)

    def mean(self, starts_s: Floats, epoch_s: float) -> Floats:
        """60 / mean RR, over the intervals whose middle lies in each epoch."""
        kept = _possible(self.rr_s) & ~self.flagged
        rr_s = self.rr_s[kept]
        middles_s = np.maximum.accumulate(self.time_s[kept] - rr_s / 2)
        first, last = np.searchsorted(middles_s, [starts_s, starts_s + epoch_s])
        elapsed_s = np.append(0, np.cumsum(rr_s))
        total_s = elapsed_s[last] - elapsed_s[first]
        return 60 * (last - first) / np.where(total_s >= LEAST_COVERED * epoch_s, total_s, np.nan)

    def centres_s(self, starts_s: Floats, epoch_s: float) -> Floats:
        return starts_s + epoch_s / 2

    def between_readings(self, at_s: Floats) -> Bools:
        return np.zeros(len(at_s), bool)


Series = Rates | Intervals


def read_rates(store: Store, streams: list[Any], start_s: float, end_s: float) -> Rates:
    time_s, bpm = _joined([store.read(stream, start_s, end_s) for stream in streams])
    spacing_s = float(np.median(np.diff(time_s))) if len(time_s) > 1 else 1.0
    near = (time_s >= start_s - _LATE * spacing_s) & (time_s <= end_s + _LATE * spacing_s)
    possible = (bpm >= POSSIBLE_BPM[0]) & (bpm <= POSSIBLE_BPM[1])
    return Rates(time_s[near], np.where(possible, bpm, np.nan)[near], spacing_s)


def read_intervals(store: Store, streams: list[Any], start_s: float, end_s: float) -> Intervals:
    time_s, rr_s = _joined([_intervals(store, stream, start_s, end_s) for stream in streams])
    near = (time_s >= start_s) & (time_s <= end_s)
    return Intervals(time_s[near], rr_s[near], np.zeros(near.sum(), bool))


def _intervals(store: Store, stream: Any, start_s: float, end_s: float) -> list[Floats]:
    if stream.kind == "ecg":
        start_s, end_s = max(start_s, stream.start_s), min(end_s, stream.end_s)
        if end_s <= start_s:
            return [np.empty(0), np.empty((0, 1))]
        closes_s, rr_s = ecg_intervals(store.signal(stream, start_s, end_s))
        return [start_s + closes_s, rr_s[:, None]]
    time_s, values = store.read(stream, start_s, end_s)
    return [time_s[1:], np.diff(time_s)[:, None]] if stream.kind == "beats" else [time_s, values]


def _joined(parts: list[list[Floats]]) -> tuple[Floats, Floats]:
    """A sensor's files as one series. Where they overlap, the one that starts first counts."""
    times, values, reached_s = [np.empty(0)], [np.empty(0)], -np.inf
    for time_s, rows in sorted((p for p in parts if len(p[0])), key=lambda part: part[0][0]):
        times.append(time_s[time_s > reached_s])
        values.append(rows[time_s > reached_s, 0])
        reached_s = max(reached_s, time_s[-1])
    return np.concatenate(times), np.concatenate(values)


def _possible(rr_s: Floats) -> Bools:
    return (rr_s >= HEARTBEAT_S[0]) & (rr_s <= HEARTBEAT_S[1])
