"""Polar Sensor Logger (H10, Verity Sense): one file per stream, or a folder of them."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from wearlab.arrays import GRAVITY, Floats
from wearlab.errors import InputError
from wearlab.readers.common.build import build, events, intervals
from wearlab.readers.common.probe import Probe
from wearlab.readers.common.text import (
    files_within,
    has_header,
    load_table,
    read_each,
    whole_numbers,
)
from wearlab.stream import Stream
from wearlab.text.clock import Clock, seconds_from_first
from wearlab.text.delimited import numbers

_PHONE = ("phone_timestamp", "phone_data_rx_timestamp")
_SAMPLED = {  # kind: columns, scale, unit
    "ecg": (r"ecg_[uμ]v", 1e-6, "V"),
    "acc": (r"[xyz]_mg", GRAVITY / 1000, "m/s²"),
    "gyro": (r"[xyz]_dps", np.pi / 180, "rad/s"),
    "mag": (r"[xyz]_g", 1.0, "G"),
    "ppg": (r"channel_\d+|ambient", 1.0, "counts"),
}
_SENSOR = r"(?i)Polar[_ ](H\d+|OH1|Sense|Verity[_ ]Sense)[_ ]([0-9A-F]{6,8})"
_SAME_CLOCK_S = 30.0  # a sensor clock that is further than this from itself was set or reset


def recognises(probe: Probe) -> bool:
    if probe.path.is_dir():
        return any(files_within(probe.path, _is_header, depth=1))
    return has_header(probe, _is_header)


def read(probe: Probe, clock: Clock) -> list[Stream]:
    if not probe.path.is_dir():
        return [_read_file(probe, clock, [])]
    sensors: list[str] = []
    files = list(files_within(probe.path, _is_header, depth=1))
    streams = read_each(files, lambda file: [_read_file(file, clock, sensors)])
    return [_on_shared_clock(stream, streams) for stream in streams]


def _is_header(keys: list[str]) -> bool:
    return len(keys) > 1 and any(name in keys for name in _PHONE)


def _read_file(probe: Probe, clock: Clock, sensors: list[str]) -> Stream:
    table, notes = load_table(probe, _is_header, "the Phone timestamp")
    phone = next(name for name in _PHONE if name in table)
    origin, phone_s = seconds_from_first(clock.moments(table[phone]))
    source = _source(probe, sensors)
    if "marker_start_stop" in table:
        labels = table["marker_start_stop"].str.lower().str.removeprefix("marker_").tolist()
        return events(origin, phone_s, 0.0, labels, notes=notes)
    for name in ("rr_interval_ms", "pp_interval_ms"):
        if name in table:
            rr_s = whole_numbers(table[name]) / 1000
            closing_s = _closing_beats_s(phone_s, rr_s, notes)
            return intervals(origin, closing_s, _unblocked(rr_s, table, notes), source, notes=notes)
    if "hr_bpm" in table:
        bpm = numbers(table["hr_bpm"])
        bpm = np.where(bpm > 0, bpm, np.nan)
        return build("hr", origin, phone_s, bpm, source=source, notes=notes)
    for kind, (pattern, scale, unit) in _SAMPLED.items():
        if names := sorted((n for n in table if re.fullmatch(pattern, str(n))), key=_channel_order):
            time_s, meta = _sensor_time(table, phone_s, notes)
            channels = tuple(n if kind == "ppg" else n.split("_")[0] for n in map(str, names))
            parse = numbers if kind in ("gyro", "mag") else whole_numbers
            values = np.column_stack([parse(table[name]) for name in names]) * scale
            return build(kind, origin, time_s, values, channels, unit, source, notes=notes, **meta)
    raise InputError(
        "it is a Polar Sensor Logger stream that wearlab does not read", "Leave it out."
    )


def _channel_order(name: object) -> tuple[bool, int, str]:
    return name == "ambient", len(str(name)), str(name)


def _source(probe: Probe, sensors: list[str]) -> str:
    """The model, numbered from the second sensor of that model on. ``sensors`` lists those seen."""
    if not (match := re.search(_SENSOR, probe.path.name)):
        return ""
    model = f"Polar {match[1].replace('_', ' ')}"
    if (sensor := f"{model}:{match[2]}") not in sensors:
        sensors.append(sensor)
    number = [seen for seen in sensors if seen.startswith(f"{model}:")].index(sensor) + 1
    return model if number == 1 else f"{model} ({number})"


def _sensor_time(
    table: pd.DataFrame, phone_s: Floats, notes: list[str]
) -> tuple[Floats, dict[str, int]]:
    """Spacing by the sensor clock, whose nanoseconds a float cannot hold."""
    text = table.get("sensor_timestamp_ns")
    if text is None or not text.str.fullmatch("[0-9]{1,19}").all():
        notes.append("the sensor clock is missing or rounded: times are the phone's")
        return phone_s, {}
    clock_ns = text.astype("int64[pyarrow]").to_numpy(np.int64)
    time_s = (clock_ns - clock_ns[0]) / 1e9
    slip_s = np.nan_to_num(np.diff(phone_s - time_s, prepend=0.0))
    # A phone that moves by an hour has changed its zone; any other jump is the sensor's.
    jumps = (np.abs(slip_s) > _SAME_CLOCK_S) & (np.abs(np.abs(slip_s) - 3600) > _SAME_CLOCK_S)
    if jumps.any():
        notes.append(f"{jumps.sum()} jumps of the sensor clock were bridged by the phone's")
        time_s = time_s + np.cumsum(np.where(jumps, slip_s, 0.0))
    return time_s, {"sensor_clock_ns": int(clock_ns[np.argmin(time_s)])}


def _closing_beats_s(phone_s: Floats, rr_s: Floats, notes: list[str]) -> Floats:
    """A stamp marks the opening beat. Rows are in beat order even where stamps are not."""
    lengths_s = np.nan_to_num(rr_s)
    if not (disordered := int(np.count_nonzero(np.diff(phone_s) <= 0))):
        closing_s = phone_s + lengths_s
        if not (np.diff(closing_s) <= 0).any():
            return closing_s
    notes.append(f"{disordered} backward or repeated stamps: beats were timed by their intervals")
    summed_s = np.cumsum(lengths_s)
    # Delivery can only be late, so the least lag from a row on is the time lost in gaps before it.
    lost_s = np.fmin.accumulate((phone_s + lengths_s - summed_s)[::-1])[::-1]
    return summed_s + np.maximum(lost_s, 0.0)


def _unblocked(rr_s: Floats, table: pd.DataFrame, notes: list[str]) -> Floats:
    if "blocker" not in table:
        return rr_s
    blocked = table["blocker"].str.fullmatch(r"(?i)1([.,]0*)?|true").to_numpy(bool)
    if blocked.any():
        notes.append(f"{blocked.sum()} intervals that the sensor flagged are missing")
    return np.where(blocked, np.nan, rr_s)


def _on_shared_clock(stream: Stream, streams: list[Stream]) -> Stream:
    """Each file pins the sensor clock to the phone's anew; the earliest pin was delayed least."""
    if (own_ns := _clock_zero_ns(stream)) is None or stream.start is None:
        return stream
    zeros_ns = [_clock_zero_ns(other) for other in streams if other.source == stream.source]
    zero_ns = min(ns for ns in zeros_ns if ns is not None and own_ns - ns < _SAME_CLOCK_S * 1e9)
    return replace(stream, start=stream.start + pd.Timedelta(round((zero_ns - own_ns) / 1e3), "us"))


def _clock_zero_ns(stream: Stream) -> int | None:
    if stream.start is None or "sensor_clock_ns" not in stream.meta:
        return None
    return int(stream.start.value - stream.meta["sensor_clock_ns"])
