"""Any table, read as its row of the recordings sheet describes it."""

from array import array
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.errors import InputError
from wearlab.readers.common.build import build
from wearlab.readers.common.bursts import rate_in_bursts, spaced_evenly
from wearlab.readers.common.dispatch import blamed_on, checked_probe
from wearlab.readers.common.limits import check_values
from wearlab.readers.common.probe import Probe
from wearlab.readers.common.units import conversion
from wearlab.readers.tables.columns import Table, Wanted, excel_table, parquet_table, text_table
from wearlab.readers.tables.matrices import HDF5, hdf5_table, matlab_table, numpy_table
from wearlab.readers.tables.stamps import IN_SHEET, Stamps
from wearlab.stream import Stream
from wearlab.text.clock import Clock
from wearlab.text.notation import Notation

_AXIAL = ("acc", "gyro")
_WAVEFORMS = ("ppg", "acc", "gyro", "mag", "ecg", "emg", "eda", "resp")


def read_stated(row: dict[str, Any]) -> Stream:
    with blamed_on(row["file"]):
        kind, clock = row["kind"], Clock(row["timezone"], row["start"], row.get("date_order", ""))
        width = 3 if kind in _AXIAL else 1
        wanted = Wanted(_names(row["columns"]), _names(row["time_column"]), row["source"], width)
        probe = checked_probe(row["file"])
        table = _opened(probe, wanted)
        if kind in _AXIAL and len(table.values) != 3:
            raise InputError(f"{kind} needs three columns", f"Name them as x+y+z {IN_SHEET}.")
        stamps = Stamps(row["time_unit"], clock)
        values = _gathered(table, stamps, probe.size)
        _to_our_units(values, row)
        empty = (
            name for name, own in zip(table.values, values.T, strict=True) if np.isnan(own).all()
        )
        notes = [*table.notes, *(f"column '{name}' is empty" for name in empty)]
        if table.times:
            origin, time_s = stamps.finished()
            notes += stamps.notes
            if kind in _WAVEFORMS and (rate_hz := rate_in_bursts(time_s)):
                known = np.isfinite(time_s)
                time_s[known] = spaced_evenly(time_s[known], rate_hz)
                notes.append("its rows were stamped in bursts, and have been spaced evenly")
        else:
            origin, time_s = clock.origin(), _counted(values, row, notes)
        time_s -= (first_s := np.nanmin(time_s))
        start = None if origin is None else origin + pd.Timedelta(round(first_s * 1e6), "us")
        channels = () if kind in _AXIAL else tuple(table.values)
        meta: dict[str, Any] = {
            "format": "table",
            "rate_is_stated": bool(row["rate_hz"] and not table.times),
        }
        stream = build(kind, start, time_s, values[: len(time_s)], channels, row["unit"], **meta)
        if origin is None:  # its times are all that ties it to other files
            np.add(stream.time, first_s, out=stream.time)
        return replace(stream, meta=meta | {"notes": notes + stream.meta["notes"]})


def _names(cell: str) -> list[str]:
    return [name for name in cell.split("+") if name.strip()]


def _opened(probe: Probe, wanted: Wanted) -> Table:
    """The table, in the format that the file's first bytes show."""
    head = probe.head
    if probe.path.is_dir():
        raise InputError("it is a folder", "Give the table's own file.")
    if head.startswith(b"PAR1"):
        return parquet_table(probe, wanted)
    if HDF5 in (head[:8], head[512:520]):
        return hdf5_table(probe, wanted)
    if head[124:128] in (b"\x00\x01IM", b"\x01\x00MI"):
        return matlab_table(probe, wanted)
    if head.startswith(b"\x93NUMPY") or any(name.endswith(".npy") for name in probe.members):
        return numpy_table(probe, wanted)
    if "xl/workbook.xml" in probe.members:
        return excel_table(probe, wanted)
    if head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        cause = "it is a zip archive, or a workbook that is not a whole .xlsx"
        raise InputError(cause, "Unpack the table, or save it as .xlsx or CSV.")
    if head[0] == 0x80 and head[1:2] in b"\x02\x03\x04\x05":
        raise InputError("it is a pickle, which is not safe to open", "Save it as .npz or CSV.")
    return text_table(probe, wanted)


def _gathered(table: Table, stamps: Stamps, file_bytes: int) -> Floats:
    """The values of all blocks. Their times go to ``stamps``."""
    flat = array("d")  # grows in place, where joining blocks would need it twice
    notations = {name: Notation() for name in table.values}
    for block in _from_source(table) if table.source else table.blocks():
        columns = [_floats(block[name], notations[name]) for name in table.values]
        flat.frombytes(np.column_stack(columns).tobytes())
        check_values(len(flat), file_bytes)
        if table.times:
            first, *rest = (_plain(block[name]) for name in table.times)
            for part in rest:  # a date, and a time of day
                first = (first.astype(str) + " " + part.astype(str)).str.strip().rename(first.name)
            stamps.add(first)
    if not flat:
        raise InputError("it has no rows", "Export it again.")
    values = np.frombuffer(flat).reshape(-1, len(table.values))
    if np.isnan(values).all():
        raise InputError("the stated columns are empty", f"Check them {IN_SHEET}.")
    return values


def _plain(cells: pd.Series) -> pd.Series:
    """Numbers, times or text, whatever type a file gave them."""
    is_plain = cells.dtype.kind in "biufMm" or (cells.dtype == "str" and not cells.hasnans)
    return cells if is_plain else cells.astype(str).fillna("")


def _floats(cells: pd.Series, notation: Notation) -> Floats:
    if cells.dtype.kind in "Mm":
        raise InputError(f"'{cells.name}' holds times", f"Give it as time_column {IN_SHEET}.")
    return cells.to_numpy(float) if cells.dtype.kind in "biuf" else notation.numbers(_plain(cells))


def _from_source(table: Table) -> Iterator[pd.DataFrame]:
    """The rows with a cell that is this text or, failing any, that holds it."""
    source, found = table.source.casefold(), False
    for exactly in (True, False):
        for block in table.blocks():
            rows = np.zeros(len(block), dtype=bool)
            for name in block.columns.difference([*table.values, *table.times]):
                cells = block[name].astype(str).str.casefold()
                rows |= (
                    cells.eq(source) if exactly else cells.str.contains(source, regex=False)
                ).to_numpy(bool)
            found |= bool(rows.any())
            yield block[rows]
        if found:
            return
    raise InputError("no row names the stated source", f"Check source {IN_SHEET}.")


def _to_our_units(values: Floats, row: dict[str, Any]) -> None:
    kind = row["kind"]
    gain, zero = conversion(row["unit"] or {"hr": "bpm"}.get(kind, ""), kind)
    values *= row.get("scale", 1.0)
    values += row.get("offset", 0.0) - zero
    values *= gain
    if kind in ("hr", "rr"):
        values[values <= 0] = np.nan
    if kind == "rr" and (values > 0).any() and not 0.1 < np.nanmedian(values) < 10:
        cause = f"its intervals cannot be in {row['unit']}"
        raise InputError(cause, f"Check their unit {IN_SHEET}.")


def _counted(values: Floats, row: dict[str, Any], notes: list[str]) -> Floats:
    """The times of rows that have none, as far as the last that has a value."""
    empty = np.asarray(np.isnan(values).all(axis=1))
    count = len(empty) - int(empty[::-1].argmin())
    lost = np.count_nonzero(empty[:count])
    if row["rate_hz"] > 0:
        if lost:
            notes.append(f"{lost} rows without a value keep their place in time")
        time_s = np.arange(count, dtype=float)
        time_s /= row["rate_hz"]
        return time_s
    if row["kind"] == "rr":
        if lost:
            notes.append(f"{lost} intervals are empty or zero, so later beats may be early")
        return np.where(empty, np.nan, np.nancumsum(values[:, 0]))[:count]
    raise InputError("its rows have no times", f"Give time_column or rate_hz {IN_SHEET}.")
