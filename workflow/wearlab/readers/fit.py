"""Garmin FIT: heart rate and RR intervals. Positions and the wearer's profile are never kept."""

from typing import Any

import numpy as np
import pandas as pd

from wearlab.errors import InputError, raise_machine_fault
from wearlab.readers._archive import Entry, matching, only
from wearlab.readers._build import build
from wearlab.readers._probe import Probe
from wearlab.stream import Stream
from wearlab.text.clock import Clock

PRIORITY = 10
_FIT_EPOCH = pd.Timestamp("1989-12-31", tz="UTC")
_FIRST_DATE_S = 0x10000000  # smaller stamps count from when the device was switched on
_RECORD, _HRV = 20, 78
_NO_INTERVAL_S = 65.535
_LARGEST_LAG_S = 5.0
_Message = Any  # a message's fields by name
_Beats = list[tuple[float, list[float]]]  # intervals, with the time of the record before them


def recognises(probe: Probe) -> bool:
    return bool(_activities(probe))


def read(probe: Probe, clock: Clock) -> list[Stream]:
    messages, beats = _decode(only(_activities(probe), "FIT activity"))
    records = _with_strap_rates(messages)
    time_s = np.array([record["timestamp"] for record in records], dtype=float)
    bpm = np.array([record.get("heart_rate") for record in records], dtype=float)
    bpm[(bpm <= 0) | (bpm >= 255)] = np.nan
    created_s = messages.get("file_id_mesgs", [{}])[0].get("time_created", 0)
    first_s = time_s[0] if records else float(created_s)
    origin = _FIT_EPOCH + pd.Timedelta(first_s, "s") if first_s >= _FIRST_DATE_S else clock.origin()
    streams = []
    if np.isfinite(bpm).any():
        keep = np.isfinite(bpm) | ~np.isin(time_s, time_s[np.isfinite(bpm)])
        streams.append(build("hr", origin, time_s[keep] - first_s, bpm[keep]))
    if beats:
        streams.append(_intervals(beats, origin, first_s))
    if not streams:
        raise InputError("the activity holds no heart rate", "Check that a sensor was paired.")
    return streams


def _activities(probe: Probe) -> list[Entry]:
    return (
        [] if probe.path.is_dir() else matching(probe, ".fit", lambda head: head[8:12] == b".FIT")
    )


def _decode(entry: Entry) -> tuple[Any, _Beats]:
    """The messages of every file in the chain."""
    import garmin_fit_sdk as sdk

    beats: _Beats = []
    latest_s = np.nan

    def follow(number: int, message: _Message) -> None:
        nonlocal latest_s
        if number == _RECORD:
            latest_s = message.get("timestamp", latest_s)
        elif number == _HRV:
            padded = np.atleast_1d(np.array(message.get("time"), dtype=float))
            if intervals_s := [rr_s for rr_s in padded if 0 < rr_s < _NO_INTERVAL_S]:
                beats.append((latest_s, intervals_s))

    decoder = sdk.Decoder(sdk.Stream.from_byte_array(bytearray(entry.content())))
    messages, errors = decoder.read(
        convert_datetimes_to_dates=False, merge_heart_rates=False, mesg_listener=follow
    )
    raise_machine_fault(errors[0] if errors else None)
    if errors and "compressed timestamp" in str(errors[0]).lower():
        raise InputError("it uses FIT's compressed timestamps", "Export the activity as TCX.")
    if errors:
        raise InputError("it is damaged or cut short", "Export it again.")
    return messages, beats


def _with_strap_rates(messages: dict[str, list[_Message]]) -> list[_Message]:
    """Records, with the rates that a strap stored by itself and sent afterwards."""
    from garmin_fit_sdk import hr_mesg_utils

    records = [record for record in messages.get("record_mesgs", []) if "timestamp" in record]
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
