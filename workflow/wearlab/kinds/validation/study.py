"""How good are the readings that devices report? See docs/validate-a-device.md."""

from typing import Any

import numpy as np
import pandas as pd

from wearlab.designs.rows import Row, Tables
from wearlab.designs.sheet import published
from wearlab.errors import InputError
from wearlab.kinds import Settings
from wearlab.kinds.validation import tables
from wearlab.kinds.validation.lag import device_lag_s, errors_without_lag
from wearlab.kinds.validation.limits import judged, with_note
from wearlab.kinds.validation.recordings import STAGE, measure
from wearlab.kinds.validation.scores import Scope, device_differences, scopes, scored
from wearlab.kinds.validation.sessions import session_scores
from wearlab.kinds.validation.tables import ALL, DEVICE
from wearlab.store.exclusions import exclusion
from wearlab.store.parquet import Table
from wearlab.store.tables import EXCLUSIONS, TRIAL

__all__ = ["conclude", "measure"]


def conclude(
    measured: dict[str, pd.DataFrame], subjects: pd.DataFrame, settings: Settings
) -> Tables:
    epochs, windows, blocks, references, sensors = (
        measured[name].sort_values([*DEVICE, "subject", "session"], ignore_index=True)
        for name in ("epochs", "rmssd_windows", "lag_blocks", "trial_references", "sensors")
    )
    if epochs.empty:
        raise InputError("no device could be paired with the reference", "Run `wearlab check`.")
    in_order = epochs.sort_values(["subject", "session", "start_s"]).activity.unique().tolist()
    scope_list = scopes(in_order, settings["activity_groups"])
    scores = _rate_scores(epochs, blocks, scope_list, settings)
    rmssd = _frame(tables.RMSSD_SCORES, [row for row, _ in scored(windows, scope_list, "ms")])
    people = published(subjects[subjects.subject.isin(epochs.subject)], settings)
    counts = tables.REFERENCE_QUALITY.columns[4:]
    quality = references.groupby(["subject", *DEVICE, "source"], as_index=False)[counts].sum()
    return {
        tables.SCORES: scores,
        tables.RMSSD_SCORES: rmssd,
        tables.DIFFERENCES: device_differences(epochs, tables.DIFFERENCES, "bpm"),
        tables.RMSSD_DIFFERENCES: device_differences(windows, tables.RMSSD_DIFFERENCES, "ms"),
        tables.REFERENCE_QUALITY: quality,
        tables.PAIRS: epochs.dropna(subset=["reference", "reading"]),
        tables.EXAMPLES: _typical_sessions(epochs),
        tables.BY_SESSION: session_scores(epochs, sensors, settings),
        tables.REFERENCES: references,
        tables.SENSORS: sensors,
        tables.PEOPLE: people,
        EXCLUSIONS: EXCLUSIONS.frame(_unknown_members(in_order, settings["activity_groups"])),
    }


def _rate_scores(
    epochs: pd.DataFrame, blocks: pd.DataFrame, scope_list: list[Scope], settings: Settings
) -> pd.DataFrame:
    by_device = dict(list(blocks.groupby(DEVICE)))
    lags_s = {key: device_lag_s(own) for key, own in by_device.items()}
    errors = {key: errors_without_lag(by_device[key]) for key in lags_s if np.isfinite(lags_s[key])}
    rows = []
    for score, scope in scored(epochs, scope_list, "bpm"):
        row = judged(score, settings) | {"available_share": 1 - score["missing_share"]}
        if (key := (row["device"], row["site"])) in errors:
            inside = errors[key].index.get_level_values("activity").isin(scope.activities)
            row |= {"lag_s": lags_s[key], "mae_lag_removed_bpm": errors[key][inside].mean()}
        elif row["pairs"] and scope.level == ALL:
            row = with_note(row, "the data cannot tell the lag")
        rows.append(row)
    return _frame(tables.SCORES, rows)


def _frame(table: Table, rows: list[Row]) -> pd.DataFrame:
    return table.frame(dict.fromkeys(table.columns, np.nan) | row for row in rows)


def _typical_sessions(epochs: pd.DataFrame) -> pd.DataFrame:
    """For each device, the session with the median error; of two, the worse."""
    keys, chosen = [*DEVICE, "subject", "session"], []
    errors = epochs.assign(error=(epochs.reading - epochs.reference).abs())
    of_trials = errors.groupby([*DEVICE, *TRIAL]).error.mean().dropna()
    for _, own in of_trials.groupby(keys).mean().groupby(DEVICE):
        chosen.append(own.sort_values(kind="stable").index[len(own) // 2])
    return epochs[pd.MultiIndex.from_frame(epochs[keys]).isin(chosen)]


def _unknown_members(activities: list[str], groups: dict[Any, list[Any]]) -> list[Row]:
    known = {activity.casefold() for activity in activities}
    return [
        exclusion(
            STAGE, f"no scored trial is '{member}', of the group '{name}'. Check its spelling."
        )
        for name, members in groups.items()
        for member in members
        if str(member).casefold() not in known
    ]
