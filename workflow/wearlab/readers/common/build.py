"""From a file's rows to a stream whose times only go forwards."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wearlab.arrays import Bools, Floats
from wearlab.stream import Stream, timed

_SAMPLED = ("ppg", "acc", "gyro", "ecg", "emg", "mag", "eda", "temperature")
_DAY_S = 86_400.0
_LONGEST_PAUSE_S = 30 * _DAY_S


def build(
    kind: str,
    origin: pd.Timestamp | None,
    time_s: ArrayLike,
    values: ArrayLike,
    channels: tuple[str, ...] = (),
    unit: str = "",
    source: str = "",
    **meta: Any,
) -> Stream:
    """``time_s`` counts from ``origin`` (UTC), and ``values`` are already in our units.

    The stream starts at its first row. What was done about missing, repeated or backward stamps is
    listed in ``meta["notes"]``, after any notes passed in.
    """
    stream = timed(kind, time_s, values, channels, unit)
    # Rows that are in order are not copied, since they may fill much of the memory.
    time, table = (np.require(part, requirements="W") for part in (stream.time, stream.values))
    if np.isinf(table).any():
        table = np.where(np.isinf(table), np.nan, table)
    notes = list(meta.pop("notes", []))
    if unstamped := len(time) - int(np.count_nonzero(np.isfinite(time))):
        notes.append(f"{unstamped} rows without a time were dropped")
        time, table = time[np.isfinite(time)], table[np.isfinite(time)]
    if backward := int(np.count_nonzero(time[1:] < time[:-1])):
        notes.append(f"{backward} backward stamps: rows were sorted by time")
        order = np.argsort(time, kind="stable")
        time, table = time[order], table[order]
    if kind != "event" and (time[1:] == time[:-1]).any():
        repeats = np.append(False, time[1:] == time[:-1])
        time, table, note = _without_repeats(kind, time, table, repeats)
        notes.append(f"{repeats.sum()} repeated stamps: {note}")
    first_s = time[0] if len(time) else 0.0
    start = None if origin is None else origin + pd.Timedelta(round(first_s * 1e6), "us")
    meta["notes"] = notes
    time = time - first_s if first_s else time
    return replace(stream, start=start, time=time, values=table, source=source, meta=meta)


def intervals(
    origin: pd.Timestamp | None, closing_s: Floats, rr_s: Floats, source: str = "", **meta: Any
) -> Stream:
    """Beat intervals. ``origin`` is the first opening beat, and each time is a closing beat."""
    stream = build("rr", origin, closing_s, np.where(rr_s > 0, rr_s, np.nan), source=source, **meta)
    first_s = np.nanmin(closing_s) if len(stream.time) else 0.0
    return replace(stream, start=origin, time=stream.time + first_s)


def chained(origin: pd.Timestamp | None, rr_s: Floats, source: str = "", **meta: Any) -> Stream:
    """Beat intervals that follow one another and have no times of their own."""
    beats = np.flatnonzero(np.isfinite(rr_s) & (rr_s > 0))
    beats_s = rr_s[beats]
    if len(beats) and (empty := beats[-1] + 1 - len(beats)):
        note = f"{empty} empty or zero intervals were dropped, so later beats may be early"
        meta["notes"] = [*meta.get("notes", []), note]
    return intervals(origin, np.cumsum(beats_s), beats_s, source, **meta)


def events(
    origin: pd.Timestamp | None,
    time_s: ArrayLike,
    duration_s: ArrayLike,
    labels: list[str],
    **meta: Any,
) -> Stream:
    """Annotations and button presses: one row each, with its duration and ``meta["labels"]``."""
    times = np.asarray(time_s, dtype=float)
    order = [row for row in np.argsort(times, kind="stable") if np.isfinite(times[row])]
    durations = np.broadcast_to(duration_s, times.shape)[order]
    ordered = [labels[row] for row in order]
    return build(
        "event", origin, times[order], durations, ("duration",), "s", labels=ordered, **meta
    )


def well_dated(time_s: Floats, notes: list[str]) -> Bools:
    """All rows of one activity but the few that a slip of the clock put days from the rest.

    A pause of days is no slip if the rows are in order.
    """
    known = np.sort(time_s[np.isfinite(time_s)])
    groups = np.split(known, np.flatnonzero(np.diff(known) > _DAY_S) + 1)
    if len(groups) == 1:
        return np.ones(len(time_s), bool)
    first_s, last_s = max(groups, key=len)[[0, -1]]
    main = np.flatnonzero((time_s >= first_s) & (time_s <= last_s))
    rows = np.arange(len(time_s))
    stray = (time_s > last_s) & ((rows < main[-1]) | (time_s > last_s + _LONGEST_PAUSE_S))
    stray |= (time_s < first_s) & ((rows > main[0]) | (time_s < first_s - _LONGEST_PAUSE_S))
    if stray.any():
        notes.append(f"{stray.sum()} rows dated days from the rest were dropped")
    return ~stray


def _without_repeats(
    kind: str, time_s: Floats, values: Floats, repeats: Bools
) -> tuple[Floats, Floats, str]:
    """A row written twice is dropped; different samples under one stamp are spread out."""
    before = np.roll(values, 1, axis=0)
    copies = repeats & ((values == before) | np.isnan(values) & np.isnan(before)).all(axis=1)
    # Where most repeats are new samples, the clock is coarse and equal values are chance.
    if copies.sum() >= 0.9 * repeats.sum() or kind not in (*_SAMPLED, "rr") or repeats[1:].all():
        return time_s[~repeats], values[~repeats], "the first row of each was kept"
    firsts = np.flatnonzero(~repeats)
    counts = np.diff(firsts, append=len(time_s))
    steps_s = np.diff(time_s[firsts])
    typical_s = np.median(steps_s)
    steps_s = np.append(np.where(steps_s > 2.5 * typical_s, typical_s, steps_s), typical_s)
    within = np.arange(len(time_s)) - np.repeat(firsts, counts)
    return time_s + within * np.repeat(steps_s / counts, counts), values, "spread evenly"
