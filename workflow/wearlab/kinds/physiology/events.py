"""The skin's and the heart's response to each button press or marker."""

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.designs.measuring import Found
from wearlab.designs.periods.coverage import EXCLUDED, LACKS, Coverage
from wearlab.designs.periods.tables import PLACE
from wearlab.designs.rows import Row
from wearlab.errors import InputError, suggest
from wearlab.kinds.physiology.body import counted_responses
from wearlab.kinds.physiology.heart import heart_measures, rate_over_time
from wearlab.kinds.physiology.settings import CURVE_STEP_S, event_rules
from wearlab.kinds.physiology.tables import EVENT_CURVES, EVENTS, MEAN_CURVES
from wearlab.recording.session import Session
from wearlab.recording.slots import Slots, share
from wearlab.stats.subjects import mean_interval
from wearlab.text.delimited import key

_RISE_S = 4.0  # a response that begins as the window ends needs this long to be seen
_SKIN_BASELINE_S = 1.0
_LEAST_OF_CURVE = 0.75  # the share of a curve that must be known
_WHOLE = 0.999  # of a window


def event_rows(
    session: Session, coverage: Coverage, markers: pd.DataFrame, zero_s: float, settings: Row
) -> Found:
    """``markers`` are the session's. Times count from ``zero_s``, as in the sheets."""
    if not coverage.sensor.has("eda", "ecg", "ppg", "rr", "hr"):
        return
    for name, rule in event_rules(settings).items():
        own = markers.sort_values(["time_s", "label"], ignore_index=True)
        if rule["labels"]:
            own = own[own.label.map(key).isin(map(key, rule["labels"]))].reset_index(drop=True)
        rows = pd.DataFrame({"event": name, "number": own.index + 1, "label": own.label})
        rows = pd.concat([rows, _trials_at(session, coverage, own.time_s.to_numpy())], axis=1)
        if not (is_kept := ~rows.pop("is_left_out").to_numpy(bool)).any():
            continue
        rows, time_s = rows[is_kept].reset_index(drop=True), own.time_s.to_numpy()[is_kept]
        skin, skin_curves = _skin(coverage, time_s, rule)
        heart, heart_curves = _heart(coverage, time_s, rule)
        yield EVENTS, pd.concat([rows, skin, heart], axis=1).assign(time_s=time_s - zero_s)
        for signal, curves in (("eda_us", skin_curves), ("hr_bpm", heart_curves)):
            # Short gaps are bridged, or the mean curve would jump as events drop in and out.
            is_drawn = np.isfinite(curves).mean(axis=1) >= _LEAST_OF_CURVE
            whole = pd.DataFrame(curves[is_drawn]).interpolate(axis=1, limit_direction="both")
            yield EVENT_CURVES, rows[is_drawn].assign(signal=signal, values=list(whole.to_numpy()))


def with_conditions(events: pd.DataFrame, labels: set[str], settings: Row) -> pd.DataFrame:
    """An event's condition is its label where those differ, and else the activity around it."""
    events = events.assign(condition=events.activity)
    for name, rule in event_rules(settings).items():
        for label in rule["labels"]:
            if key(label) not in map(key, labels):
                cause = f"events.{name} names the label '{label}', which no marker has"
                raise InputError(cause, suggest(label, labels), "config.yaml")
        is_own = events.event == name
        by = rule["by"] or ("label" if events.label[is_own].map(key).nunique() > 1 else "activity")
        events.loc[is_own, "condition"] = events[by].replace("", f"no {by}")
    return events


def mean_curves(curves: pd.DataFrame, events: pd.DataFrame, settings: Row) -> pd.DataFrame:
    """Each subject counts once, with the mean of their events."""
    keys = ["subject", "session", *PLACE, "event", "number"]
    curves = curves.merge(events[[*keys, "condition"]], on=keys)
    series = ["event", *PLACE, "signal", "condition"]
    rows = []
    for names, own in curves.groupby(series):
        around_s = _around_s(event_rules(settings)[str(names[0])])
        each = pd.DataFrame(np.vstack(own["values"].tolist()), own.subject).groupby(level=0).mean()
        for time_s, (_, values) in zip(around_s, each.items(), strict=True):
            known = values.dropna().to_numpy()
            low, high = mean_interval(known, np.ones(len(known)))
            point = {"time_s": time_s, "mean": values.mean(), "mean_low": low, "mean_high": high}
            extent = {"subjects": len(known), "events": len(own)}
            rows.append(dict(zip(series, names, strict=True)) | point | extent)
    return MEAN_CURVES.frame(rows)


def _trials_at(session: Session, coverage: Coverage, times_s: Floats) -> pd.DataFrame:
    """The trial that each event lies in. One that a press starts holds that press."""
    rows = []
    for time_s in times_s:
        during = [t for t in session.trials if t.start_s - 1e-3 <= time_s < t.end_s - 1e-3]
        trial = max(during, key=lambda trial: trial.start_s, default=None)
        names = (trial.trial, trial.activity) if trial else ("", "")
        rows.append((*names, session.leaves_out(trial, coverage.sensor)))
    return pd.DataFrame(rows, columns=["trial", "activity", "is_left_out"])


def _skin(coverage: Coverage, times_s: Floats, rule: Row) -> tuple[pd.DataFrame, Floats]:
    """The first response that begins within the window. Without one, the amplitude is zero."""
    sensor = coverage.sensor
    rows = pd.DataFrame({"scr_amplitude_us": np.nan, "scr_latency_s": np.nan}, range(len(times_s)))
    curves = np.full((len(times_s), len(_around_s(rule))), np.nan)
    if not sensor.has("eda") or "eda" in coverage.troubles:
        return rows.assign(scr_reason=coverage.troubles.get("eda", f"{LACKS} EDA")), curves
    usable = sensor.level("eda").outside(sensor.not_worn)
    responses = counted_responses(coverage).sort_values("onset_s")
    opens_s, closes_s = rule["window_s"]
    watched_s = times_s[:, None] + np.array([min(opens_s, 0), closes_s + _RISE_S])
    is_sound = share(usable.seconds(watched_s), watched_s) >= _WHOLE

    first = np.searchsorted(responses.onset_s, times_s + opens_s)
    latency_s = np.append(responses.onset_s, np.inf)[first] - times_s
    is_found = latency_s <= closes_s
    amplitude_us = np.where(is_found, np.append(responses.amplitude_us, 0)[first], 0)
    rows["scr_amplitude_us"] = np.where(is_sound, amplitude_us, np.nan)
    rows["scr_latency_s"] = np.where(is_sound & is_found, latency_s, np.nan)
    reasons = coverage.reasons("eda", watched_s, "poor skin contact or motion artefacts")
    reasons[sensor.is_excluded("eda", *watched_s.T)] = EXCLUDED
    rows["scr_reason"] = np.where(is_sound, "", reasons)

    signal = sensor.signal("eda")
    for row in np.flatnonzero(is_sound):
        span_s = times_s[row] - rule["before_s"] - 1, times_s[row] + rule["after_s"] + 1
        level_us = signal.evenly(*span_s)[:, 0]
        samples = Slots.evenly(span_s[0] - 0.5 / signal.rate_hz, 1 / signal.rate_hz, level_us)
        curve = _curve(samples, times_s[row], rule, _SKIN_BASELINE_S)
        steps_s = _steps_s(times_s[row], rule)
        curves[row] = np.where(share(usable.seconds(steps_s), steps_s) >= _WHOLE, curve, np.nan)
    return rows, curves


def _heart(coverage: Coverage, times_s: Floats, rule: Row) -> tuple[pd.DataFrame, Floats]:
    """The mean rate after the event less that before it, both from one source."""
    before_s = times_s[:, None] + np.array([-rule["before_s"], 0])
    after_s = times_s[:, None] + np.array([0, rule["after_s"]])
    whole = heart_measures(coverage, np.column_stack([before_s[:, 0], after_s[:, 1]]))
    rows = whole[["hr_source", "hr_reason"]].assign(hr_before_bpm=np.nan, hr_change_bpm=np.nan)
    curves = np.full((len(times_s), len(_around_s(rule))), np.nan)
    for source in set(whole.hr_source) - {""}:
        rate, is_own = rate_over_time(coverage, source), (whole.hr_source == source).to_numpy()
        covered = np.minimum(*(share(rate.seconds(side), side) for side in (before_s, after_s)))
        is_known = is_own & (covered >= coverage.rules.least_coverage)
        rows.loc[is_known, "hr_before_bpm"] = rate.mean(before_s)[is_known]
        rows.loc[is_known, "hr_change_bpm"] = (rate.mean(after_s) - rate.mean(before_s))[is_known]
        rows.loc[is_own & ~is_known, ["hr_source", "hr_reason"]] = "", "too little on one side"
        for row in np.flatnonzero(is_known):
            is_near = (rate.end_s > before_s[row, 0] - 1) & (rate.start_s < after_s[row, 1] + 1)
            curves[row] = _curve(rate.part(is_near), times_s[row], rule, rule["before_s"])
    return rows, curves


def _curve(slots: Slots, time_s: float, rule: Row, baseline_s: float) -> Floats:
    return slots.mean(_steps_s(time_s, rule)) - slots.mean(
        np.array([[time_s - baseline_s, time_s]])
    )


def _steps_s(time_s: float, rule: Row) -> Floats:
    return time_s + _around_s(rule)[:, None] + np.array([-0.5, 0.5]) * CURVE_STEP_S


def _around_s(rule: Row) -> Floats:
    first, last = -int(rule["before_s"] / CURVE_STEP_S), int(rule["after_s"] / CURVE_STEP_S)
    return CURVE_STEP_S * np.arange(first, last + 1)
