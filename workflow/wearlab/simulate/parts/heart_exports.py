"""Writers of the heart-rate study's exports. Times are Unix seconds on the device's clock."""

import csv
from collections.abc import Iterable
from datetime import datetime
from itertools import pairwise
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import pyarrow as pa
from pyarrow import csv as arrow_csv

from wearlab.arrays import Floats
from wearlab.files import write_text

TIMEZONE = "America/New_York"
_ANNOTATION_COLUMNS = (
    "Timestamp (ms),AnnotationId,EventType,AuthorId,Start Timestamp (ms),Stop Timestamp (ms),Value"
)
_FLOW_SAMPLE_COLUMNS = (
    "Sample rate,Time,HR (bpm),Speed (km/h),Pace (min/km),Cadence,Altitude (m),"
    "Stride length (m),Distances (m),Temperatures (C),Power (W),"
)


def local_time(unix_s: float) -> datetime:
    return datetime.fromtimestamp(unix_s, ZoneInfo(TIMEZONE))


def write_biostamp(path: Path, unix_s: Floats, columns: dict[str, Floats]) -> None:
    _write_table(path, {"Timestamp (microseconds)": _whole(unix_s * 1e6), **columns})


def write_biostamp_annotations(path: Path, trials: Iterable[tuple[str, float, float]]) -> None:
    identifier = "00000000-0000-4000-8000-{:012d}".format
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(_ANNOTATION_COLUMNS + "\n")
        writer = csv.writer(file, quoting=csv.QUOTE_ALL, lineterminator="\n")
        for number, (name, start_s, end_s) in enumerate(trials, 1):
            start_ms, end_ms = round(start_s * 1e3), round(end_s * 1e3)
            event = [identifier(number), f"Activity:{name}", identifier(99)]
            writer.writerow([end_ms + 300, *event, start_ms, end_ms, ""])


def write_patch(path: Path, elapsed_s: Floats, columns: dict[str, Floats]) -> None:
    counts = {name: _whole(values) for name, values in columns.items()}
    _write_table(path, {"time_ms": _whole(elapsed_s * 1e3), **counts})


def write_polar_flow(path: Path, start_s: float, bpm: Floats) -> None:
    start = f"{local_time(start_s):%d-%m-%Y,%H:%M:%S}"
    lines = [
        "Name,Sport,Date,Start time,Duration,Total distance (km),Average heart rate (bpm),",
        f"Simulated,OTHER_INDOOR,{start},{_elapsed(bpm.size - 1)},0.00,{np.nanmean(bpm):.0f},",
        _FLOW_SAMPLE_COLUMNS,
    ]
    for second, value in enumerate(bpm):
        cell = "" if np.isnan(value) else f"{value:.0f}"
        lines.append(f"{'' if second else 1},{_elapsed(second)},{cell},0.0,00:00,,,,0.00,,,")
    write_text(path, "\n".join(lines) + "\n")


def write_polar_rr(path: Path, beats_unix_s: Floats) -> None:
    """Each row is stamped with the beat that opens its interval."""
    beats_ms = _whole(beats_unix_s * 1e3)
    lines = ["Phone timestamp;RR-interval [ms]"]
    for beat_ms, next_ms in pairwise(beats_ms.tolist()):
        stamp = f"{local_time(beat_ms // 1000):%Y-%m-%dT%H:%M:%S}.{beat_ms % 1000:03d}"
        lines.append(f"{stamp};{next_ms - beat_ms}")
    write_text(path, "\n".join(lines) + "\n")


def write_apple_health(path: Path, unix_s: Floats, bpm: Floats, exported_s: float) -> None:
    def date(time_s: float) -> str:
        return f"{local_time(time_s):%Y-%m-%d %H:%M:%S %z}"

    records = [
        ' <Record type="HKQuantityTypeIdentifierHeartRate" sourceName="Apple Watch"'
        f' sourceVersion="5.2" unit="count/min" creationDate="{date(time_s + 4)}"'
        f' startDate="{date(time_s)}" endDate="{date(time_s)}" value="{value:.0f}"/>'
        for time_s, value in zip(unix_s, bpm, strict=True)
    ]
    head = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<HealthData locale="en_US">',
        f' <ExportDate value="{date(exported_s)}"/>',
    ]
    write_text(path, "\n".join([*head, *records, "</HealthData>\n"]))


def _whole(values: Floats) -> np.ndarray:
    return np.rint(values).astype(np.int64)


def _elapsed(seconds: int) -> str:
    return f"{seconds // 3600:02d}:{seconds // 60 % 60:02d}:{seconds % 60:02d}"


def _write_table(path: Path, columns: dict[str, np.ndarray]) -> None:
    with path.open("wb") as file:
        file.write((",".join(columns) + "\n").encode())  # Arrow would quote the names
        arrow_csv.write_csv(pa.table(columns), file, arrow_csv.WriteOptions(include_header=False))
