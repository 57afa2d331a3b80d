"""Every sensor's measures in each trial, or by the clock, and the contrasts between them."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from wearlab.cohort import WHOLE_RECORDING
from wearlab.designs.measuring import Found, Settings, left_out
from wearlab.designs.periods import contrasts
from wearlab.designs.periods.coverage import KINDS, LACKS, NO_SAMPLES, NOT_WORN, Coverage
from wearlab.designs.periods.design import Periods
from wearlab.designs.periods.measures import BY_COLUMN, HEART, MEASURES, TRIAL_MEASURES, pooled
from wearlab.designs.periods.periods import by_clock, by_trials
from wearlab.designs.periods.tables import CONTRASTS, GROUP_CONTRASTS, PLACE
from wearlab.designs.rows import Row, Tables, commonest
from wearlab.designs.sheet import attribute
from wearlab.errors import InputError
from wearlab.kinds.physiology import tables
from wearlab.kinds.physiology.body import body_measures
from wearlab.kinds.physiology.days import each_day
from wearlab.kinds.physiology.heart import heart_measures
from wearlab.kinds.physiology.tables import DAYS, EPOCHS, TIMELINE
from wearlab.recording.sensor import Sensor
from wearlab.recording.session import Session
from wearlab.store.exclusions import keys_of
from wearlab.store.tables import SENSOR

_STAGE = "physiology"
_ON_TIMELINE = ["hr_bpm", "rmssd_ms", "eda_level_us", "movement_mg", "temperature_c"]


def _of_sensor(session: Session, sensor: Sensor, settings: Settings) -> Found:
    coverage, calendar = Coverage(sensor), None
    if session.is_by_the_clock and np.diff(coverage.spans_s).any():
        try:
            calendar = session.calendar(settings["timezone"], settings["night_h"])
        except InputError as error:  # the recording is then measured as one trial
            yield left_out(_STAGE, error.reason, sensor)
    if calendar:
        periods = by_clock(coverage.spans_s, calendar, settings["epoch_s"])
        zero_s, zone = calendar.start_s, str(calendar.zone)
    else:
        periods = by_trials(session.kept_trials(sensor), settings["epoch_s"])
        zero_s, zone = session.start_s, ""
    periods_s = periods[["start_s", "end_s"]].to_numpy(float)
    measures = [heart_measures(coverage, periods_s), body_measures(coverage, periods_s)]
    rows = pd.concat([periods, *measures], axis=1).assign(
        **keys_of(sensor),
        timezone=zone,
        start_s=periods.start_s - zero_s,
        duration_s=periods.end_s - periods.start_s,
        worn_s=coverage.worn_s(periods_s).round(3),
        **coverage.edited(periods_s),
    )
    yield TRIAL_MEASURES, rows[rows.use == "trial"]
    yield EPOCHS, rows[rows.use == "epoch"]
    yield DAYS, DAYS.frame(each_day(rows))
    yield TIMELINE, TIMELINE.concat(_kept(rows[rows.use == "moment"]))
    yield from (left_out(_STAGE, reason, sensor) for reason in _troubles(coverage, rows))


measure = Periods(
    stage=_STAGE,
    kinds=KINDS,
    lacking="signal of the heart, skin or movement",
    tables=(TRIAL_MEASURES, EPOCHS, DAYS, TIMELINE),
    of_sensor=_of_sensor,
)


def _troubles(coverage: Coverage, rows: pd.DataFrame) -> list[str]:
    """Why any of a sensor's streams could not be used, or why nothing came of them."""
    if coverage.troubles or rows[list(BY_COLUMN)].notna().any(axis=None):
        return sorted(set(coverage.troubles.values()))
    reasons = rows.filter(like="_reason").stack()
    cause = commonest(reasons[~reasons.str.startswith(LACKS)])
    return [f"nothing could be measured ({cause}). Check the sensor and its clock."]


def _kept(moments: pd.DataFrame) -> Iterator[pd.DataFrame]:
    for each in (BY_COLUMN[column] for column in _ON_TIMELINE):
        reason = moments[f"{each.stem}_reason"]
        state = reason.map({"": tables.KEPT, NOT_WORN: tables.NOT_WORN})
        if each in HEART:
            state[moments[f"{each.stem}_source"].str.startswith("device")] = tables.REPORTED
        rows = moments.assign(state=state.fillna(tables.REJECTED), signal=each.label)
        rows = rows[~reason.str.startswith((NO_SAMPLES, LACKS))]
        yield rows.assign(end_s=rows.start_s + rows.duration_s)


def conclude(measured: dict[str, pd.DataFrame], subjects: pd.DataFrame, settings: Row) -> Tables:
    order = ["subject", "session", "start_s", "trial", *PLACE]
    rows = measured[TRIAL_MEASURES.name].sort_values(order, ignore_index=True)
    if rows.empty:
        raise InputError("no sensor has a trial to measure", "`wearlab check` shows why.")
    in_phases = rows[rows.activity != WHOLE_RECORDING]
    pairs = contrasts.named_pairs(in_phases if len(in_phases) else rows, settings)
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
            if (reasons := own[f"{one.stem}_reason"]).str.startswith(LACKS).all():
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
