"""Every sensor's measures in each trial, or by the clock, and the contrasts between them."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from wearlab.cohort import WHOLE_RECORDING
from wearlab.designs.periods import contrasts
from wearlab.designs.periods.measures import BY_COLUMN, HEART, MEASURES, TRIAL_MEASURES, pooled
from wearlab.designs.periods.periods import by_clock, by_trials
from wearlab.designs.periods.tables import CONTRASTS, GROUP_CONTRASTS, PLACE
from wearlab.designs.sheet import attribute
from wearlab.errors import InputError
from wearlab.kinds.physiology import sensor, tables
from wearlab.kinds.physiology.body import body_measures
from wearlab.kinds.physiology.days import each_day
from wearlab.kinds.physiology.heart import heart_measures
from wearlab.kinds.physiology.tables import DAYS, EPOCHS, TIMELINE
from wearlab.recording.calendar import Calendar
from wearlab.store.sensor_files import by_sensor
from wearlab.store.shard import Row, Shard, Tables, commonest, exclusion, keys_of
from wearlab.store.tables import EXCLUSIONS, SENSOR
from wearlab.text.clock import UNIX_FROM_S, zone_named

_STAGE = "physiology"
_ON_TIMELINE = ["hr_bpm", "rmssd_ms", "eda_level_us", "movement_mg", "temperature_c"]


def measure(shard: Shard, settings: Row) -> Tables:
    streams = shard.streams(*sensor.KINDS)
    left_out = shard.without(streams, _STAGE, "signal of the heart, skin or movement")
    found: dict[Any, list[pd.DataFrame]] = {TRIAL_MEASURES: [], EPOCHS: [], DAYS: [], TIMELINE: []}
    for files in by_sensor(streams):
        if not (trials := shard.kept_trials(files[0])):
            continue
        rows, troubles = _of_sensor(shard, files, trials, settings)
        left_out += [exclusion(_STAGE, reason, files[0]) for reason in troubles]
        found[TRIAL_MEASURES].append(rows[rows.use == "trial"])
        found[EPOCHS].append(rows[rows.use == "epoch"])
        found[DAYS].append(DAYS.frame(each_day(rows)))
        found[TIMELINE].append(TIMELINE.concat(_kept(rows[rows.use == "moment"])))
    measured = {table: table.concat(parts) for table, parts in found.items()}
    return measured | {EXCLUSIONS: EXCLUSIONS.frame(left_out)}


def _of_sensor(
    shard: Shard, files: list[Any], trials: list[Any], settings: Row
) -> tuple[pd.DataFrame, list[str]]:
    """Its measured periods, and why any of its streams could not be used."""
    zone = settings["timezone"] or "UTC"
    zero_s = min(trial.start_s for trial in shard.trials_of(files[0]))
    is_uncut = [trial.activity for trial in trials] == [WHOLE_RECORDING] and zero_s > UNIX_FROM_S
    wanted_s = None if is_uncut else np.array([[trial.start_s, trial.end_s] for trial in trials])
    own = sensor.Sensor(shard.store, files, wanted_s)
    if is_uncut and np.diff(own.spans_s).any():
        zero_s = shard.store.of_session(files[0]).start_s.min()
        calendar = Calendar(zone_named(zone), settings["night_h"], zero_s)
        periods = by_clock(own.spans_s, calendar, settings["epoch_s"])
    else:
        periods = by_trials(trials, settings["epoch_s"])
    periods_s = periods[["start_s", "end_s"]].to_numpy(float)
    heart = heart_measures(own, periods_s, shard.public_name)
    rows = pd.concat([periods, heart, body_measures(own, periods_s)], axis=1)
    rows = rows.assign(
        **keys_of(files[0]),
        timezone=zone,
        start_s=periods.start_s - zero_s,
        duration_s=periods.end_s - periods.start_s,
        worn_s=own.worn_s(periods_s).round(3),
    )
    troubles = sorted(set(own.troubles.values()))
    if not (troubles or rows[list(BY_COLUMN)].notna().any(axis=None)):
        reasons = rows.filter(like="_reason").stack()
        cause = commonest(reasons[~reasons.str.startswith(sensor.LACKS)])
        troubles = [f"nothing could be measured ({cause}). Check the sensor and its clock."]
    return rows, troubles


def _kept(moments: pd.DataFrame) -> Iterator[pd.DataFrame]:
    for each in (BY_COLUMN[column] for column in _ON_TIMELINE):
        reason = moments[f"{each.stem}_reason"]
        state = reason.map({"": tables.KEPT, sensor.NOT_WORN: tables.NOT_WORN})
        if each in HEART:
            state[moments[f"{each.stem}_source"].str.startswith("device")] = tables.REPORTED
        rows = moments.assign(state=state.fillna(tables.REJECTED), signal=each.label)
        rows = rows[~reason.str.startswith((sensor.NO_SAMPLES, sensor.LACKS))]
        yield rows.assign(end_s=rows.start_s + rows.duration_s)


def conclude(measured: dict[str, pd.DataFrame], subjects: pd.DataFrame, settings: Row) -> Tables:
    order = ["subject", "session", "start_s", "trial", *PLACE]
    rows = measured[TRIAL_MEASURES.name].sort_values(order, ignore_index=True)
    if rows.empty:
        raise InputError("no sensor has a trial to measure", "`wearlab check` shows why.")
    pairs = contrasts.named_pairs(rows, settings)
    each, summaries = _by_phase(rows)
    found = {
        TRIAL_MEASURES: rows,
        EPOCHS: measured[EPOCHS.name].sort_values([*SENSOR, "start_s", "trial"]),
        DAYS: measured[DAYS.name].sort_values([*SENSOR, "day"]),
        TIMELINE: _in_order(measured[TIMELINE.name]),
        tables.SHEET: subjects.sort_values("subject", kind="stable"),
        tables.SUBJECT_PHASES: each,
        tables.SUMMARIES: summaries,
        CONTRASTS: contrasts.between_phases(rows, pairs, settings),
    }
    if settings["groups"]:
        groups = attribute(subjects, settings["groups"]).str.casefold().replace("na", "")
        found[GROUP_CONTRASTS] = contrasts.between_groups(rows, pairs, groups, settings)
    return found


def _in_order(kept: pd.DataFrame) -> pd.DataFrame:
    ranks = {measure.label: rank for rank, measure in enumerate(MEASURES)}
    return kept.assign(rank=kept.signal.map(ranks)).sort_values(["rank", *SENSOR, "start_s"])


def _by_phase(rows: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each subject's value in each activity, and the summary over subjects."""
    each, summaries, activities = [], [], contrasts.activities(rows)
    for (device, site), own in rows.groupby(PLACE):
        for one in MEASURES:
            if (reasons := own[f"{one.stem}_reason"]).str.startswith(sensor.LACKS).all():
                continue
            names = {"device": device, "site": site, "measure": one.column}
            values = pooled(own, one, ["activity", "subject"]).reset_index()
            each.append(values.assign(**names))
            for activity in (name for name in activities if name in set(own.activity)):
                trials, people = own.activity == activity, values[values.activity == activity]
                quartiles = people.value.quantile([0.5, 0.25, 0.75])
                summaries.append(
                    names
                    | dict(zip(tables.SUMMARIES.columns[-4:-1], quartiles, strict=True))
                    | {
                        "activity": activity,
                        "subjects": people.value.count(),
                        "trials": trials.sum(),
                        "measured": own[one.column][trials].count(),
                        "coverage": people.coverage.mean(),
                        "commonest_reason": commonest(reasons[trials]),
                    }
                )
    return tables.SUBJECT_PHASES.concat(each), tables.SUMMARIES.frame(summaries)
