"""A sensor's several files as one recording."""

from typing import Any

import numpy as np

from wearlab.arrays import Floats
from wearlab.errors import InputError
from wearlab.signal.blocks import LongSignal
from wearlab.signal.grid import grid_rows, regularise
from wearlab.signal.windows import to_samples
from wearlab.store.signals import Store, sensor_of

Files = list[Any]  # rows of STREAMS, of one sensor and kind


def by_sensor(streams: list[Any]) -> list[Files]:
    sensors: dict[tuple[str, ...], Files] = {}
    for stream in streams:
        sensors.setdefault(sensor_of(stream), []).append(stream)
    return list(sensors.values())


def consecutive(files: Files) -> list[Files]:
    """The files in series that follow on in time, each with the channels of its first."""
    found: list[Files] = []
    for file in sorted(files, key=lambda file: file.start_s):
        if series := next((series for series in found if _follows(series[-1], file)), None):
            series.append(file)
        else:
            found.append([file])
    return found


def _follows(earlier: Any, later: Any) -> bool:
    """Exports often repeat a little of the one before."""
    shorter_s = min(file.end_s - file.start_s for file in (earlier, later))
    apart = earlier.end_s - later.start_s < shorter_s / 2
    return apart and list(earlier.channels) == list(later.channels)


def joined(
    store: Store, files: Files, start_s: float = -np.inf, end_s: float = np.inf
) -> tuple[Floats, Floats]:
    """Times and values: at least those between the two times."""
    series, *others = consecutive(files)
    if others:
        raise InputError(
            f"its {len(files)} streams of kind {series[0].kind} overlap or differ in channels",
            "In the recordings sheet, give each its own session or site, or keep one by `source`.",
        )
    times_s, parts, last_s = [], [], -np.inf
    for file in series:
        time_s, values = store.read(file, start_s, end_s)
        first = np.searchsorted(time_s, last_s, "right")
        times_s.append(time_s[first:])
        parts.append(values[first:])
        last_s = file.end_s
    return np.concatenate(times_s), np.concatenate(parts)


def rate_of(files: Files) -> float:
    if not (rates_hz := [file.rate_hz for file in files if file.rate_hz > 0]):
        raise InputError(f"its {files[0].kind} has a single sample", "Export it again.")
    return float(max(rates_hz))


def evenly(store: Store, files: Files, rate_hz: float, start_s: float, end_s: float) -> Floats:
    """The files at one rate over [start_s, end_s), NaN where none has samples."""
    return regularise(*joined(store, files, start_s, end_s), rate_hz, start_s, end_s)


def signal(store: Store, files: Files, rate_hz: float, start_s: float, end_s: float) -> LongSignal:
    """Like ``evenly``, but read a block at a time."""

    def rows(first: int, stop: int) -> Floats:
        time_s, values = joined(store, files, start_s + first / rate_hz, start_s + stop / rate_hz)
        return grid_rows(time_s, values, rate_hz, start_s, first, stop)

    length = int(to_samples(end_s - start_s, rate_hz))
    return LongSignal(rate_hz, length, rows, lambda: store.spans_s(files) - start_s)
