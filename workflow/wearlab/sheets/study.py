"""A dataset's sheets, checked and gathered by subject. docs/sheets.md describes them."""

import re
import unicodedata
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.errors import InputError, suggest
from wearlab.readers._units import factor
from wearlab.sheets.exclusions import NARROWING
from wearlab.sheets.sheet import choice, read_sheet
from wearlab.text.clock import EPOCH, UNIX_FROM_S, Clock, parse_times, zone_named
from wearlab.text.delimited import numbers

# A subject's rows of each sheet. They are plain data, so that a rule can take them as a parameter
# and rerun only when they change.
Rows = dict[str, list[dict[str, Any]]]

KINDS = (
    "ppg",
    "acc",
    "gyro",
    "mag",
    "ecg",
    "emg",
    "hr",
    "rr",
    "eda",
    "temperature",
    "resp",
    "spo2",
    "breaths",
    "activity",
)
RECORDING = (
    *("session", "device", "site", "role", "kind", "source", "format", "timezone", "start"),
    *("offset_s", "drift_ppm", "columns", "unit", "time_column", "time_unit", "rate_hz"),
    *("scale", "offset"),
)
_AS_DATE = "Write dates as 2024-03-05 09:00:00."


def read_sheets(settings: dict[str, Any]) -> dict[str, Rows]:
    """``settings`` gives the path of each sheet, and perhaps a ``timezone``."""
    parsers: dict[str, Callable[[Path, str], pd.DataFrame]] = {
        "recordings": _recordings,
        "trials": _trials,
        "subjects": _subjects,
        "exclusions": _exclusions,
    }
    subjects: dict[str, Rows] = {}
    for name, parse in parsers.items():
        if name not in settings:
            continue
        try:
            table = parse(Path(settings[name]), settings.get("timezone", ""))
            for line, row in table.to_dict("index").items():
                subject = row.pop("subject")
                if name == "recordings" and subject not in subjects:
                    subjects[subject] = {sheet: [] for sheet in parsers}
                if subject in subjects:
                    subjects[subject][name].append(row)
                elif name == "exclusions" or _loosely(subject) in map(_loosely, subjects):
                    cause = f"line {line}: subject '{subject}' is not in the recordings sheet"
                    alike = [s for s in subjects if _loosely(s) == _loosely(subject)]
                    raise InputError(cause, suggest(subject, alike or subjects))
        except InputError as error:
            raise InputError(error.cause, error.fix, settings[name]) from None
        if name == "trials" and len(table):  # so a session without any is a slip, not one trial
            for row in (row for own in subjects.values() for row in own["recordings"]):
                row["needs_trials"] = True
    return subjects


def _recordings(path: Path, timezone: str) -> pd.DataFrame:
    table = read_sheet(path, ["subject", "file"], RECORDING)
    if table.empty:
        raise InputError("it lists no recording", "Add a row for each file.")
    misplaced = table["columns"].eq("") & (table.scale.ne("") | table.offset.ne(""))
    fix = "For a clock that is off, did you mean 'offset_s'?"
    _refuse(misplaced, "'scale' and 'offset' are for the values of stated 'columns'", fix)
    estimate = table.offset_s.str.casefold().eq("auto")
    zones = _zones(table, timezone)
    starts = _unix_seconds(table.start, zones)
    _refuse(pd.Series(starts < UNIX_FROM_S, table.index), "start is a bare number", _AS_DATE)
    result = table.assign(
        file=[_located(file, path.parent) for file in table.file],
        session=table.session.replace("", "1"),
        role=choice(table.role, ["reference", "trials"]),
        kind=choice(table.kind, KINDS),
        format=table.format.str.casefold(),
        time_unit=choice(table.time_unit, ["s", "ms", "us", "µs", "μs", "ns"]),
        timezone=zones,
        start=["" if np.isnan(s) else (EPOCH + pd.Timedelta(s, "s")).isoformat() for s in starts],
        estimate=estimate,
        offset_s=_amounts(table.offset_s.mask(estimate, "")),
        drift_ppm=_amounts(table.drift_ppm),
        rate_hz=_amounts(table.rate_hz),
        scale=table.scale.map(factor),
        offset=_amounts(table.offset),
    )[["subject", "file", "estimate", *RECORDING]]
    stated = result[estimate | result.offset_s.ne(0) | result.drift_ppm.ne(0)]
    stated = stated[stated.device.ne("")]
    sensor = ["subject", "session", "device", "site"]
    clocks = stated.drop_duplicates([*sensor, "estimate", "offset_s", "drift_ppm"])
    _refuse(clocks.duplicated(sensor), "this sensor already has another offset", "Give it one.")
    _refuse(result.duplicated(), "it repeats an earlier row", "Remove it.")
    unclear = result["columns"].ne("") & ~result.kind.isin(KINDS)
    _refuse(unclear, "a row with 'columns' needs one 'kind'", "Give each stream a row.")
    return result


def _trials(path: Path, timezone: str) -> pd.DataFrame:
    needed = ["subject", "activity", "start", "end"]
    table = read_sheet(path, needed, ["session", "trial", "timezone"])
    # Read together, since one date that shows its day settles the order for both columns.
    both = pd.concat([table.start, table.end]).rename("start or end")
    both.attrs = table.attrs
    seconds = _unix_seconds(both, pd.concat([_zones(table, timezone)] * 2))
    table = table.assign(
        session=table.session.replace("", "1"),
        start_s=seconds[: len(table)],
        end_s=seconds[len(table) :],
    )
    _refuse(~(table.end_s > table.start_s), "the trial does not end after it starts", "Correct it.")
    serial = table.start_s.between(30_000, 80_000) & (table.end_s - table.start_s < 1)
    _refuse(serial, "its times look like a spreadsheet's day numbers", _AS_DATE)
    number = table.groupby(["subject", "session"]).start_s.rank(method="first").astype(int)
    table["trial"] = table.trial.mask(table.trial.eq(""), number.astype(str).str.zfill(2))
    repeated = table.duplicated(["subject", "session", "trial"])
    _refuse(repeated, "the session already has a trial of this name", "Rename it.")
    return table[["subject", "session", "trial", "activity", "start_s", "end_s"]]


def _subjects(path: Path, _timezone: str) -> pd.DataFrame:
    table = read_sheet(path, ["subject"])
    _refuse(table.subject.duplicated(), "this subject is listed twice", "Keep one row.")
    return table[[column for column in table if not column.startswith("unnamed")]]


def _exclusions(path: Path, _timezone: str) -> pd.DataFrame:
    return read_sheet(path, ["subject", "reason"], NARROWING)[["subject", "reason", *NARROWING]]


def _amounts(cells: pd.Series) -> Floats:
    """Numbers, with 0 for an empty cell."""
    values = numbers(cells)
    _refuse(pd.Series(np.isinf(values), cells.index), f"{cells.name} is infinite", "Correct it.")
    return np.nan_to_num(values)


def _zones(table: pd.DataFrame, default: str) -> pd.Series:
    zones = table.timezone.replace("", default)
    spoilt = zones.str.fullmatch(r"-?\d+(:\d\d:\d\d( [AP]M)?|[.,]\d+)")
    fix = "A spreadsheet takes +09:00 for a time: write UTC+09:00, or a name such as Asia/Seoul."
    _refuse(spoilt, "the timezone is a number or a time of day", fix)
    for zone in set(zones) - {""}:
        zone_named(zone)
    return zones


def _unix_seconds(cells: pd.Series, zones: pd.Series) -> Floats:
    """Numbers as they are, and dates with times as Unix time."""
    is_number = cells.str.fullmatch(r"[-+]?[\d.,' ]*(e[-+]?\d+)?", case=False).to_numpy(bool)
    seconds = np.full(len(cells), np.nan)
    seconds[is_number] = numbers(cells[is_number])
    dates = cells[~is_number]
    _refuse(~dates.str.contains(r"\d:\d|\dT\d|[ap]m", case=False), "a date has no time", "Add it.")
    times = parse_times(dates)
    for place, line, time in zip(np.flatnonzero(~is_number), dates.index, times, strict=True):
        try:
            moment = time if time.tz else Clock(zones.iloc[place]).to_utc(pd.Series([time])).iloc[0]
        except InputError as error:
            raise InputError(f"line {line}: {error.cause}", error.fix) from None
        seconds[place] = moment.timestamp()
    return seconds


def _located(file: str, folder: Path) -> str:
    """The path, allowing for Windows' slashes and for how macOS spells accents."""
    forms = [unicodedata.normalize(form, file) for form in ("NFC", "NFD")]
    paths = [folder / name for name in (file, *(form.replace("\\", "/") for form in forms))]
    return str(next((path for path in paths if path.exists()), paths[1]))


def _loosely(subject: str) -> str:
    """What is left of an ID after a spreadsheet or a typist has been at it."""
    return re.sub(r"(?<!\d)0+(?=\d)", "", subject.casefold())


def _refuse(wrong: pd.Series, cause: str, fix: str) -> None:
    if wrong.any():
        raise InputError(f"line {wrong.idxmax()}: {cause}", fix)
