"""Garmin FIT: heart rate and RR intervals. Positions and the wearer's profile are never kept."""

from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from wearlab.errors import InputError, raise_machine_fault
from wearlab.readers.common.archive import Entry, matching, only
from wearlab.readers.common.build import build, well_dated
from wearlab.readers.common.fit_records import whole_records
from wearlab.readers.common.probe import Probe
from wearlab.stream import Stream
from wearlab.text.clock import Clock

PRIORITY = 10
_FIT_EPOCH = pd.Timestamp("1989-12-31", tz="UTC")
_FIRST_DATE_S = 0x10000000  # smaller stamps count from when the device was switched on
_RECORD, _HRV = 20, 78
_TIME_FIELD = 253  # in a message that Garmin's profile does not name
_LATE_S = 3600  # a 16-bit time this far behind the last is late, and has not wrapped
_NO_INTERVAL_S = 65.535
_LARGEST_LAG_S = 5.0
_Message = Any  # a message's fields by name
_Beats = list[tuple[float, list[float]]]  # intervals, with the time of the record before them


def recognises(probe: Probe) -> bool:
    return bool(_activities(probe))


def read(probe: Probe, clock: Clock) -> list[Stream]:
    messages, beats = _decode(only(_activities(probe), "FIT activity"), probe.notes)
    records = _rated(messages, probe.notes)
    time_s = np.array([record["timestamp"] for record in records], dtype=float)
    bpm = np.array([record.get("heart_rate") for record in records], dtype=float)
    bpm[(bpm <= 0) | (bpm >= 255)] = np.nan
    created_s = (messages.get("file_id_mesgs") or [{}])[0].get("time_created", 0)
    first_s = time_s[0] if records else float(created_s)
    origin = _FIT_EPOCH + pd.Timedelta(first_s, "s") if first_s >= _FIRST_DATE_S else clock.origin()
    streams = []
    if np.isfinite(bpm).any():
        keep = np.isfinite(bpm) | ~np.isin(time_s, time_s[np.isfinite(bpm)])
        streams.append(build("hr", origin, time_s[keep] - first_s, bpm[keep]))
    if beats:
        kept_s = set(time_s)
        beats = [(stamp_s if stamp_s in kept_s else np.nan, rr_s) for stamp_s, rr_s in beats]
        streams.append(_intervals(beats, origin, first_s))
    if not streams and probe.notes:
        raise InputError("it is cut short before any heart rate", "Copy it again.")
    if not streams:
        raise InputError("the activity holds no heart rate", "Check that a sensor was paired.")
    return streams


def _activities(probe: Probe) -> list[Entry]:
    return (
        [] if probe.path.is_dir() else matching(probe, ".fit", lambda head: head[8:12] == b".FIT")
    )


def _decode(entry: Entry, notes: list[str]) -> tuple[Any, _Beats]:
    """The messages of every file in the chain, each with its full time."""
    import garmin_fit_sdk as sdk

    whole = whole_records(entry.content())
    low_times = iter(whole.low_times)
    beats: _Beats = []
    clock_s, record_s = 0, np.nan

    def follow(number: int, message: _Message) -> None:
        nonlocal clock_s, record_s
        if (low := next(low_times)) is not None:
            message["timestamp"] = clock_s + (low - clock_s) % 2**5
        elif "timestamp" not in message and isinstance(low := message.get("timestamp_16"), int):
            message["timestamp"] = clock_s + (low - clock_s + _LATE_S) % 2**16 - _LATE_S
        if isinstance(stamp_s := message.pop("timestamp", message.get(_TIME_FIELD)), int):
            clock_s = message["timestamp"] = stamp_s
        if not isinstance(message.get("heart_rate", 0), int):  # a damaged definition
            del message["heart_rate"]
        if number == _RECORD:
            record_s = message.get("timestamp", record_s)
        elif number == _HRV:
            padded = np.atleast_1d(np.array(message.get("time"), dtype=float))
            if intervals_s := [rr_s for rr_s in padded if 0 < rr_s < _NO_INTERVAL_S]:
                beats.append((record_s, intervals_s))

    messages, errors = sdk.Decoder(sdk.Stream.from_byte_array(whole.as_file())).read(
        convert_datetimes_to_dates=False,
        enable_crc_check=False,
        merge_heart_rates=False,
        mesg_listener=follow,
    )
    raise_machine_fault(errors[0] if errors else None)
    if errors and not whole.notes:
        raise InputError("it is damaged", "Export it again.")
    notes += whole.notes
    return messages, beats


def _rated(messages: dict[str, list[_Message]], notes: list[str]) -> list[_Message]:
    """An activity's records, or else the rates that a watch took through the day."""
    records = [record for record in messages.get("record_mesgs", []) if "timestamp" in record]
    all_day = [
        m for m in messages.get("monitoring_mesgs", []) if {"timestamp", "heart_rate"} <= {*m}
    ]
    if all_day and not any("heart_rate" in record for record in records):
        records = all_day
    dated = well_dated(np.array([record["timestamp"] for record in records], float), notes)
    return _with_strap_rates(list(compress(records, dated)), messages)


def _with_strap_rates(
    records: list[_Message], messages: dict[str, list[_Message]]
) -> list[_Message]:
    """Records, with the rates that a strap stored by itself and sent afterwards."""
    from garmin_fit_sdk import hr_mesg_utils

    stored: list[_Message] = [
        {"fractional_timestamp": 0.0} | message
        for message in messages.get("hr_mesgs", [])
        if "event_timestamp" in message and "filtered_bpm" in message
    ]
    if not records:
        return list(hr_mesg_utils.expand_heart_rates(stored))
    hr_mesg_utils.merge_heart_rates(stored, records)
    return records


def _intervals(beats: _Beats, origin: pd.Timestamp | None, first_s: float) -> Stream:
    """Intervals have no time, so they are summed from the first record.

    After a pause or lost contact the sum falls behind the records around it, and is moved up.
    """
    among_records = len({stamp_s for stamp_s, _ in beats if np.isfinite(stamp_s)}) > 1
    closing_s: list[float] = []
    now_s, gaps = 0.0, 0
    for stamp_s, intervals_s in beats:
        lag_s = stamp_s - first_s - now_s - sum(intervals_s)
        if among_records and lag_s > _LARGEST_LAG_S:
            now_s, gaps = now_s + lag_s, gaps + 1
        closing_s.extend(now_s + np.cumsum(intervals_s))
        now_s = closing_s[-1]
    note = f"FIT gives beats no time: intervals were summed from the first record, with {gaps} gaps"
    return build("rr", origin, closing_s, np.concatenate([rr for _, rr in beats]), notes=[note])
