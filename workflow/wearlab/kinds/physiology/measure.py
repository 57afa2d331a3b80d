"""Every sensor's measures in each trial, by the clock, and around each event."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from wearlab.designs.measuring import Found, Settings, left_out
from wearlab.designs.periods.coverage import KINDS, LACKS, NO_SAMPLES, NOT_WORN, Coverage
from wearlab.designs.periods.design import Periods
from wearlab.designs.periods.measures import BY_COLUMN, HEART, TRIAL_MEASURES
from wearlab.designs.periods.periods import by_clock, by_trials
from wearlab.designs.periods.rules import Rules
from wearlab.designs.rows import Tables, commonest
from wearlab.errors import InputError
from wearlab.kinds.physiology import tables
from wearlab.kinds.physiology.body import body_measures
from wearlab.kinds.physiology.days import each_day
from wearlab.kinds.physiology.events import event_rows
from wearlab.kinds.physiology.heart import heart_measures
from wearlab.kinds.physiology.settings import alternatives
from wearlab.kinds.physiology.tables import ALTERNATIVES, DAYS, EPOCHS, TIMELINE
from wearlab.recording.calendar import Calendar
from wearlab.recording.sensor import Sensor
from wearlab.recording.session import Session
from wearlab.recording.shard import Shard
from wearlab.store.exclusions import keys_of
from wearlab.store.tables import TRIAL_SHEET
from wearlab.text.clock import UNIX_FROM_S

_STAGE = "physiology"
_ON_TIMELINE = ["hr_bpm", "rmssd_ms", "eda_level_us", "movement_mg", "temperature_c"]
_OF_DAYS = ["day", "night", "rest"]  # the uses of the periods that make up a row of days
_LONG_S = 6 * 3600.0  # a shorter recording with trials is a visit, which needs no time zone

_design = partial(
    Periods, stage=_STAGE, kinds=KINDS, lacking="signal of the heart, skin or movement"
)


def measure(shard: Shard, settings: Settings) -> Tables:
    own = _as_set(shard, settings)
    made = (TRIAL_MEASURES, EPOCHS, DAYS, TIMELINE, tables.EVENTS, tables.EVENT_CURVES)
    found = _design(tables=made, of_sensor=partial(_of_sensor, own))(own, settings)
    others = []
    for name, changed in alternatives(settings).items():
        other = settings | changed
        if _as_set(shard, other) is own and Rules.of(other) == Rules.of(settings):
            rows = found[TRIAL_MEASURES]
        else:
            design = _design(tables=(TRIAL_MEASURES,), of_sensor=_in_trials)
            rows = design(_as_set(shard, other), other)[TRIAL_MEASURES]
        others.append(rows.assign(alternative=name))
    labels = shard.markers.drop_duplicates("label") if "events" in settings else []
    return found | {
        ALTERNATIVES: ALTERNATIVES.concat(others),
        TRIAL_SHEET: shard.trial_sheet,
        tables.LABELS: tables.LABELS.frame(labels),
    }


def _as_set(shard: Shard, settings: Settings) -> Shard:
    return shard if settings.get("use_edits", True) else shard.unedited or shard


def _of_sensor(shard: Shard, session: Session, sensor: Sensor, settings: Settings) -> Found:
    coverage = Coverage(sensor, Rules.of(settings))
    calendar, why_not = _calendar(session, coverage, settings)
    rows = _measured(session, coverage, _periods(session, coverage, calendar, settings), calendar)
    yield TRIAL_MEASURES, rows[rows.use == "trial"]
    yield EPOCHS, rows[rows.use == "epoch"]
    yield DAYS, DAYS.frame(each_day(rows[rows.use.isin(_OF_DAYS)]))
    yield TIMELINE, TIMELINE.concat(_kept(rows[rows.use == "moment"]))
    if "events" in settings:
        markers = shard.markers
        markers = markers[(markers.subject == sensor.subject) & (markers.session == sensor.session)]
        zero_s = shard.zero_s(sensor.subject, sensor.session)
        yield from event_rows(session, coverage, markers, zero_s, settings)
    reasons = [why_not, *_troubles(coverage, rows[rows.use == "trial"])]
    yield from (left_out(_STAGE, reason, sensor) for reason in reasons if reason)


def _in_trials(session: Session, sensor: Sensor, settings: Settings) -> Found:
    coverage = Coverage(sensor, Rules.of(settings))
    calendar, _ = _calendar(session, coverage, settings)
    periods = _periods(session, coverage, calendar, settings)
    trials = periods[periods.use == "trial"].reset_index(drop=True)
    yield TRIAL_MEASURES, _measured(session, coverage, trials, calendar)


def _calendar(
    session: Session, coverage: Coverage, settings: Settings
) -> tuple[Calendar | None, str]:
    """The session's calendar or, where the user should hear of it, why it has none."""
    if session.start_s < UNIX_FROM_S or not np.diff(coverage.spans_s).any():
        return None, ""
    try:
        return session.calendar(settings["timezone"], settings["night_h"]), ""
    except InputError as error:
        is_missed = session.is_by_the_clock or np.ptp(coverage.spans_s) >= _LONG_S
        return None, error.reason if is_missed else ""


def _periods(
    session: Session, coverage: Coverage, calendar: Calendar | None, settings: Settings
) -> pd.DataFrame:
    """Without trials, days and nights take their place."""
    if calendar and session.is_by_the_clock:
        return by_clock(coverage.spans_s, calendar, settings["epoch_s"])
    periods = by_trials(session.kept_trials(coverage.sensor), settings["epoch_s"])
    if not calendar:
        return periods
    days = by_clock(coverage.spans_s, calendar, settings["epoch_s"])
    return pd.concat([periods, days[days.use.isin(_OF_DAYS)]], ignore_index=True)


def _measured(
    session: Session, coverage: Coverage, periods: pd.DataFrame, calendar: Calendar | None
) -> pd.DataFrame:
    zero_s = calendar.start_s if calendar and session.is_by_the_clock else session.start_s
    periods_s = periods[["start_s", "end_s"]].to_numpy(float)
    measures = [heart_measures(coverage, periods_s), body_measures(coverage, periods_s)]
    return pd.concat([periods, *measures], axis=1).assign(
        **keys_of(coverage.sensor),
        timezone=str(calendar.zone) if calendar else "",
        start_s=periods.start_s - zero_s,
        duration_s=periods.end_s - periods.start_s,
        worn_s=coverage.worn_s(periods_s).round(3),
        **coverage.edited(periods_s),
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
