"""Times as people write them, and local times to UTC."""

import re
from dataclasses import dataclass
from datetime import UTC, timedelta, tzinfo
from datetime import timezone as fixed_zone
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd
from dateutil import parser

from wearlab.arrays import Floats
from wearlab.errors import InputError, suggest

EPOCH = pd.Timestamp(0, tz="UTC")
UNIX_FROM_S = 1e9  # September 2001: a smaller number counts from a start, not from the epoch
NO_ZONE = "its times are local and name no zone"
_DAY_AND_MONTH = r"^(\d{1,2})([-/.])\s?(\d{1,2})[-/.]\s?\d{2,4}\b"
_ISO = "Write it as 2024-03-05 09:00:00."


@dataclass(frozen=True)
class Clock:
    """What the user says of a file's time: its zone, and the start of a file that has no clock."""

    timezone: str | tzinfo | None = None
    start: Any = None

    def zone(self) -> tzinfo:
        if not self.timezone:
            fix = "State the timezone, such as America/Chicago."
            raise InputError(NO_ZONE, fix)
        return zone_named(self.timezone) if isinstance(self.timezone, str) else self.timezone

    def origin(self) -> pd.Timestamp | None:
        """The stated start in UTC, if there is one."""
        if self.start is None or self.start == "":
            return None
        return self.moments(pd.Series([str(self.start)], name="start")).iloc[0]

    def moments(self, text: pd.Series, day_first: bool | None = None) -> pd.Series:
        """Dates with times, in the order they were recorded, as UTC. An empty cell is NaT."""
        times = parse_times(text, day_first)
        return times if times.dt.tz else self.to_utc(times)

    def to_utc(self, local: pd.Series) -> pd.Series:
        """Where the clock was set back, the hour that repeats is told apart by the rows' order."""
        zone = self.zone()
        summer, winter = (
            local.dt.tz_localize(zone, np.full(len(local), dst), "NaT").dt.tz_convert("UTC")
            for dst in (True, False)
        )
        if (skipped := summer.isna() & local.notna()).any():
            cause = f"{local[skipped].iloc[0]} does not exist in {zone}: the clocks went forward"
            raise InputError(cause, "Give the device's own offset as the timezone, such as -06:00.")
        if not (twice := (summer != winter) & local.notna()).any():
            return summer
        repeated = local[twice]
        step_back = (repeated.diff() < pd.Timedelta(minutes=-1)).to_numpy()
        if step_back.any():
            second = repeated.index[np.cumsum(step_back) > 0]
        else:  # only one pass of the hour was recorded: the rows beside it tell which
            known = twice[local.notna()]
            if known.iloc[0] == known.iloc[-1]:
                cause = f"{repeated.iloc[0]} happens twice in {zone}: the clocks went back"
                raise InputError(cause, "Give an offset as the timezone, such as -05:00.")
            second = repeated.index if known.iloc[0] else repeated.index[:0]
        return summer.mask(local.index.isin(second), winter)


def seconds_from_first(moments: pd.Series) -> tuple[pd.Timestamp, Floats]:
    if moments.isna().all():
        raise InputError("no row has a time", "Export it again.")
    origin = moments.dropna().iloc[0]
    return origin, (moments - origin).dt.total_seconds().to_numpy(float)


def zone_named(name: str) -> tzinfo:
    """An IANA zone in any letter case, or a fixed offset such as ``+09:00`` or ``UTC-6``."""
    name = name.strip()
    if match := re.fullmatch(r"(?:utc|gmt)?\s*([-+])(0?\d|1[0-4]):?([0-5]\d)?", name, re.I):
        offset = timedelta(hours=int(match[2]), minutes=int(match[3] or 0))
        return fixed_zone(offset if match[1] == "+" else -offset)
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        zones = {zone.lower(): zone for zone in available_timezones()}
    if known := zones.get(name.lower().replace(" ", "_")):
        return ZoneInfo(known)
    fix = suggest(name, zones)
    fix = fix if fix.startswith("Did") else "Give a name such as America/Chicago, or an offset."
    raise InputError(f"unknown timezone '{name}'", fix)


def parse_times(text: pd.Series, day_first: bool | None = None) -> pd.Series:
    """Dates with times: in UTC where they carry an offset, and otherwise without a zone."""
    cells = text.mask(text == "")
    if cells.dropna().str.match(r"\d{4}-\d\d-\d\d").all():
        zoned = cells.dropna().str.contains(r":\d\d(?:\.\d+)?\s*(?:Z|[-+]\d\d(?::?\d\d)?)$")
        if zoned.all() or not zoned.any():
            times = pd.to_datetime(cells, format="ISO8601", utc=zoned.any(), errors="coerce")
            if times.isna().equals(cells.isna()):
                return times
    day_first = _day_first(cells.dropna()) if day_first is None else day_first
    if (times := _by_pattern(cells, day_first)) is not None:
        return times
    parsed = [_parse(cell, day_first, line, text.name) for line, cell in cells.items()]
    zones = {moment.tzinfo is None for moment in parsed if moment}
    if len(zones) > 1:
        raise InputError(f"only some times in '{text.name}' have a zone", "Give all one, or none.")
    return pd.Series(pd.to_datetime(parsed, utc=zones == {False}), text.index)


def _by_pattern(cells: pd.Series, day_first: bool) -> pd.Series | None:
    """The fast way, for dates in figures with a whole year and a 24-hour time."""
    pattern = r"^(\d\d?)[-/.](\d\d?)[-/.](\d{4}),? (\d\d?:\d\d(?::\d\d(?:\.\d+)?)?)$"
    if cells.isna().all() or not cells.dropna().str.match(pattern).all():
        return None
    iso = cells.str.replace(pattern, r"\3-\2-\1 \4" if day_first else r"\3-\1-\2 \4", regex=True)
    times = pd.to_datetime(iso, format="ISO8601", errors="coerce")
    return times if times.isna().equals(cells.isna()) else None


def _day_first(cells: pd.Series) -> bool:
    dates = cells.str.replace(r"[\sT]\d\d?:.*", "", regex=True)
    is_new = ~dates.duplicated().to_numpy()
    cells, dates = cells[is_new], dates[is_new]
    parts = dates.str.extract(_DAY_AND_MONTH).dropna()
    first, second = parts[0].astype(int), parts[2].astype(int)
    year_first = dates.str.fullmatch(r"(1[3-9]|2\d|3[01])[-/](0\d|1[0-2])[-/](0[1-9]|[12]\d|3[01])")
    if len(dates) and year_first.all() and first.nunique() == 1:
        raise InputError(f"line {dates.index[0]}: {dates.iloc[0]} may be day or year first", _ISO)
    if (first > 12).any() and (second > 12).any():
        raise InputError(f"'{cells.name}' has both day-first and month-first dates", _ISO)
    if (first > 12).any() or (len(parts) and (parts[1] == ".").all() and (second <= 12).all()):
        return True
    if (second > 12).any() or (first == second).all():
        return False
    unclear = cells[dates.str.match(_DAY_AND_MONTH)][(first != second).to_numpy()]
    cause = f"line {unclear.index[0]}: {unclear.iloc[0]} may be day first or month first"
    raise InputError(cause, _ISO)


def _parse(cell: Any, day_first: bool, line: Any, column: Any) -> Any:
    if pd.isna(cell):
        return None
    text = re.sub(r"(:\d\d),(\d)", r"\1.\2", cell.lstrip("'"))
    # dateutil reads "UTC+2" the POSIX way, as two hours behind.
    text = re.sub(r"(?i)\s*(?:utc|gmt)\s*(?=[-+])", " ", text)
    swap = day_first and bool(re.match(_DAY_AND_MONTH, text))
    try:
        # Two defaults show whether the date was written in full.
        moments = {
            parser.parse(text, default=default, dayfirst=swap, tzinfos=_offset)
            for default in (parser.isoparse("2000-01-01"), parser.isoparse("2004-03-02"))
        }
    except (ValueError, OverflowError):
        moments = set()
    if len(moments) != 1:
        raise InputError(f"line {line}: '{column}' is not a date with a time", _ISO)
    return moments.pop()


def _offset(name: str | None, seconds: int | None) -> tzinfo | None:
    if seconds is None and name:
        raise ValueError("an abbreviation such as CST names several zones")
    return None if seconds is None else fixed_zone(timedelta(seconds=seconds)) if seconds else UTC
