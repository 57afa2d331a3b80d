"""A robot's two tables, checked and put in order."""

from typing import Any

import numpy as np
import pandas as pd

from wearlab.arrays import Floats, as_floats
from wearlab.errors import InputError


def checked_odometry(odometry: Any) -> pd.DataFrame:
    """Of rows with one time, the last holds."""
    rows = _complete_rows(odometry, "odometry", ["time_s", "speed_m_s", "turn_rad_s"])
    rows = rows.drop_duplicates("time_s", keep="last")
    if len(rows) < 2:
        raise InputError("odometry has fewer than two complete rows", "Pass the whole log.")
    return rows


def checked_sightings(sightings: Any, start_s: float, end_s: float) -> pd.DataFrame:
    """Those with a range, between the two times. ``landmark`` is missing where it is not known.

    Of sightings of one landmark at one time, the last holds.
    """
    rows = _complete_rows(sightings, "sightings", ["time_s", "range_m", "bearing_rad"])
    given = _table(sightings, "sightings")
    rows["landmark"] = given.landmark.replace("", None) if "landmark" in given else np.nan
    if (rows.bearing_rad.abs() > 2 * np.pi + 0.5).any():
        raise InputError("bearing_rad goes beyond a full turn", "Give radians, not degrees.")
    rows = rows[rows.range_m > 0]
    if len(given) and rows.empty:
        raise InputError("no sighting has a time, a bearing and a range above zero", "Check them.")
    if len(rows) and not rows.time_s.between(start_s, end_s).any():
        raise InputError("no sighting falls within the odometry's times", "Put both on one clock.")
    repeated = rows.duplicated(["time_s", "landmark"], keep="last") & rows.landmark.notna()
    return rows[rows.time_s.between(start_s, end_s) & ~repeated]


def numbers(values: Any, name: str, count: int, least: float = -np.inf) -> tuple[float, ...]:
    array = as_floats(values, name)
    if array.shape != (count,) or not (np.isfinite(array) & (array >= least)).all():
        fix = f"Give {count} numbers{'' if least < 0 else ' of zero or more'}."
        raise InputError(f"{name} is {values!r}", fix)
    return tuple(array.tolist())


def _table(table: Any, name: str) -> pd.DataFrame:
    try:
        return pd.DataFrame(table).reset_index(drop=True)
    except (TypeError, ValueError):
        raise InputError(f"{name} is not a table", "Pass a DataFrame.") from None


def _complete_rows(table: Any, name: str, columns: list[str]) -> pd.DataFrame:
    table = _table(table, name)
    if missing := [column for column in columns if list(table).count(column) != 1]:
        fix = f"Give it one each of {', '.join(columns)}."
        raise InputError(f"{name} has no single column {missing[0]}", fix)
    if table.time_s.dtype.kind in "mM":
        raise InputError(f"time_s of {name} holds dates or durations", "Give seconds as numbers.")
    values: dict[str, Floats] = {c: as_floats(table[c], f"{c} of {name}") for c in columns}
    rows = pd.DataFrame(values)
    return rows[np.isfinite(rows).all(axis=1)].sort_values("time_s", kind="stable")
