"""Stress against rest by TVSymp and by skin conductance, and what TVSymp's alarm catches."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import rankdata

from wearlab.arrays import Floats
from wearlab.errors import InputError
from wearlab.signal.grid import regularise
from wearlab.stats.subjects import mean_interval
from wearlab.studies.companion import Shard, Tables
from wearlab.studies.exclusions import excluded
from wearlab.tables.data import EXCLUSIONS, SENSOR
from wearlab.tables.eda import ALARMS, CONTRASTS, EPOCHS, MEASURES, SCORES, SUBJECT_ALARMS, WATCHED
from wearlab.tables.store import Store
from wearlab.vitals.conductance import RATE_HZ, SLOWEST_HZ, against_baseline, skin_conductance
from wearlab.vitals.tvsymp import alarm, tvsymp

EPOCH_S = 10.0
FEWEST_EPOCHS = 6  # of each state, for a subject to be scored
_PLACE = ["device", "site"]
_UNRECORDED = "no samples"
Row = dict[str, Any]


def measure(shard: Shard, settings: dict[str, Any]) -> Tables:
    trials = _stress_and_rest(shard.trials, settings)
    streams = shard.store.streams[shard.store.streams.kind == "eda"]
    epochs, watched, left_out = [], [], list(_without_eda(trials, streams))
    for key, own in streams.groupby(SENSOR):
        sensor: Row = dict(zip(SENSOR, key, strict=True))
        session = trials[(trials.subject == key[0]) & (trials.session == key[1])]
        if session.empty:
            left_out.append(_exclusion(sensor, "no trial's activity is listed as stress or rest"))
            continue
        try:
            series = _series(shard.store, own, settings)
        except InputError as error:
            left_out.append(_exclusion(sensor, error.reason))
            continue
        for trial in list[Any](session.itertuples()):
            if excluded(shard.listed, trial, sensor["device"], sensor["site"]):
                continue
            names = sensor | {"trial": trial.trial, "state": trial.state}
            rows = [names | epoch for epoch in _epochs(series, trial)]
            if all(row["reason"] for row in rows):
                reason = _commonest(pd.Series([row["reason"] for row in rows]))
                left_out.append(_exclusion(names, reason or f"it is under {EPOCH_S:g} s long"))
            epochs += rows
            watched.append(names | _watch(series["alarm"], trial))
    return {
        EPOCHS: EPOCHS.frame(epochs),
        WATCHED: WATCHED.frame(watched),
        EXCLUSIONS: EXCLUSIONS.frame(left_out),
    }


def conclude(
    measured: dict[str, pd.DataFrame], subjects: pd.DataFrame, settings: dict[str, Any]
) -> Tables:
    epochs = measured[EPOCHS.name].sort_values([*SENSOR, "start_s", "trial"])
    watched = measured[WATCHED.name].sort_values([*SENSOR, "trial"])
    contrasts, scores, subject_alarms, alarms = [], [], [], []
    for key, trials in watched.groupby(_PLACE):
        place: Row = dict(zip(_PLACE, key, strict=True))
        here = epochs[(epochs.device == key[0]) & (epochs.site == key[1])]
        for name in MEASURES:
            own, names = here[here.measure == name], place | {"measure": name}
            rows = [names | {"subject": s} | _contrast(e) for s, e in own.groupby("subject")]
            contrasts += rows
            scores.append(names | _score(CONTRASTS.frame(rows), own, settings["seed"]))
        rows = [place | {"subject": s} | _alarms(t) for s, t in trials.groupby("subject")]
        subject_alarms += rows
        alarms.append(place | _alarms(trials) | _over_subjects(rows, settings["seed"]))
    tables = {CONTRASTS: contrasts, SCORES: scores, SUBJECT_ALARMS: subject_alarms, ALARMS: alarms}
    return {table: table.frame(rows) for table, rows in tables.items()}


def _stress_and_rest(trials: pd.DataFrame, settings: dict[str, Any]) -> pd.DataFrame:
    stress, rest = ({name.casefold() for name in settings[key]} for key in ("stress", "rest"))
    if both := stress & rest:
        raise InputError(f"'{min(both)}' is both stress and rest", "List it once.", "config.yaml")
    states = dict.fromkeys(stress, "stress") | dict.fromkeys(rest, "rest")
    labels = [states.get(activity.casefold()) for activity in trials.activity]
    return trials.assign(state=labels).dropna(subset="state")


def _without_eda(trials: pd.DataFrame, streams: pd.DataFrame) -> Iterator[Row]:
    tried, worn = (set(zip(t.subject, t.session, strict=True)) for t in (trials, streams))
    for subject, session in sorted(tried - worn):
        yield _exclusion({"subject": subject, "session": session}, "it has no EDA")


def _exclusion(names: Row, reason: str) -> Row:
    return dict.fromkeys(EXCLUSIONS.columns, "") | names | {"stage": "eda", "reason": reason}


def _series(store: Store, streams: pd.DataFrame, settings: Row) -> dict[str, pd.DataFrame]:
    """Each measure, and the alarm, over a sensor's whole session. None of them sees a trial."""
    start_s, rate_hz = streams.start_s.min(), streams.rate_hz.max()
    if not rate_hz >= SLOWEST_HZ * 0.99:
        raise InputError("its EDA has too few samples", f"It needs {SLOWEST_HZ:g} Hz or more.")
    eda_us = _joined(store, streams, start_s, rate_hz)
    causal = tvsymp(eda_us, rate_hz, causal=True)
    series = {
        "tvsymp": tvsymp(eda_us, rate_hz),
        "tvsymp_causal": causal.rename(columns={"tvsymp": "tvsymp_causal"}),
        "level_us": skin_conductance(eda_us, rate_hz),
        "change_pct": against_baseline(eda_us, rate_hz, settings["baseline_s"]),
        "alarm": alarm(causal, settings["alarm_fold"]),
    }
    return {name: rows.assign(time_s=rows.time_s + start_s) for name, rows in series.items()}


def _joined(store: Store, streams: pd.DataFrame, start_s: float, rate_hz: float) -> Floats:
    """A sensor's files as one signal, NaN between them."""
    joined_us, end_s = np.array(np.nan), streams.end_s.max() + 1 / rate_hz
    for stream in streams.itertuples():
        time_s, values = store.read(stream)
        if values.shape[1] != 1:
            raise InputError("its EDA has several channels", "Give each its own row and site.")
        eda_us = regularise(time_s, values, rate_hz, start_s, end_s)[:, 0]
        joined_us = np.where(np.isnan(joined_us), eda_us, joined_us)
    return joined_us


def _epochs(series: dict[str, pd.DataFrame], trial: Any) -> Iterator[Row]:
    """Each measure's mean over each whole epoch of the trial, or the reason that it has none."""
    edges_s = trial.start_s + EPOCH_S * np.arange((trial.end_s - trial.start_s) // EPOCH_S + 1)
    for name in MEASURES:
        values, reasons = series[name][name].to_numpy(), series[name].reason.to_numpy()
        edges = np.searchsorted(series[name].time_s, edges_s, "right")
        for start_s, first, end in zip(edges_s, edges, edges[1:], strict=False):
            partial = end - first < EPOCH_S * RATE_HZ - 1
            reason = _UNRECORDED if partial else next(filter(None, reasons[first:end]), "")
            value = np.nan if reason else values[first:end].mean()
            yield {"start_s": start_s, "measure": name, "value": value, "reason": reason}


def _watch(alarms: pd.DataFrame, trial: Any) -> Row:
    within = alarms[alarms.time_s.between(trial.start_s, trial.end_s, inclusive="right")]
    return {
        "length_s": trial.end_s - trial.start_s,
        "armed_s": within.rise.count() / RATE_HZ,
        "alarms": within.alarm.sum(),
    }


def _contrast(epochs: pd.DataFrame) -> Row:
    stress, rest = _by_state(epochs)
    row = {
        "stress_epochs": len(stress),
        "rest_epochs": len(rest),
        "coverage": epochs.value.notna().mean(),
    }
    if min(len(stress), len(rest)) < FEWEST_EPOCHS:
        state = "stress" if len(stress) < len(rest) else "rest"
        cause = _commonest(epochs.reason[epochs.state == state])
        reason = f"under {FEWEST_EPOCHS * EPOCH_S:g} s of usable {state}; {cause}".rstrip("; ")
        blank = dict.fromkeys(["stress", "rest", "difference", "auc"], np.nan)
        return row | blank | {"reason": reason}
    return row | {
        "stress": stress.mean(),
        "rest": rest.mean(),
        "difference": stress.mean() - rest.mean(),
        "auc": _auc(stress, rest),
        "reason": "",
    }


def _score(contrasts: pd.DataFrame, epochs: pd.DataFrame, seed: int) -> Row:
    scored = contrasts.dropna(subset="auc")
    stress, rest = _by_state(epochs[epochs.subject.isin(scored.subject)])
    row: Row = {
        "subjects": len(scored),
        "higher_in_stress": (scored.difference > 0).sum(),
        "epochs": len(stress) + len(rest),
        "coverage": _ratio(len(stress) + len(rest), len(epochs)),
        "pooled_auc": _auc(stress, rest),
    }
    for name in ("difference", "auc"):
        low, high = mean_interval(scored[name].to_numpy(), np.ones(len(scored)), seed)
        row |= {name: scored[name].mean(), f"{name}_low": low, f"{name}_high": high}
    return row


def _alarms(trials: pd.DataFrame) -> Row:
    stress, rest = (trials[trials.state == state] for state in ("stress", "rest"))
    judged = stress[stress.armed_s >= stress.length_s / 2]
    stress_hours, rest_hours = stress.armed_s.sum() / 3600, rest.armed_s.sum() / 3600
    return {
        "coverage": _ratio(trials.armed_s.sum(), trials.length_s.sum()),
        "stress_trials": len(judged),
        "detected": (judged.alarms > 0).sum() if len(judged) else None,
        "stress_hours": stress_hours,
        "stress_alarms_per_hour": _ratio(stress.alarms.sum(), stress_hours),
        "rest_hours": rest_hours,
        "false_alarms": rest.alarms.sum() if rest_hours else None,
        "false_alarms_per_hour": _ratio(rest.alarms.sum(), rest_hours),
        "reason": ""
        if len(judged) and rest_hours
        else "too little usable signal in stress or rest",
    }


def _over_subjects(rows: list[Row], seed: int) -> Row:
    table = SUBJECT_ALARMS.frame(rows)
    counts = table.false_alarms.to_numpy(float)
    # Resampling nothing but zeros would claim an interval of no width.
    interval = mean_interval(counts, table.rest_hours.to_numpy(), seed)
    low, high = interval if np.nansum(counts) else (np.nan, np.nan)
    return {
        "subjects": (table.coverage > 0).sum(),
        "false_alarms_per_hour_low": low,
        "false_alarms_per_hour_high": high,
    }


def _by_state(epochs: pd.DataFrame) -> list[Floats]:
    return [epochs.value[epochs.state == state].dropna().to_numpy() for state in ("stress", "rest")]


def _auc(stress: Floats, rest: Floats) -> float:
    """The chance that an epoch of stress is higher than one of rest."""
    ranks = rankdata(np.r_[stress, rest])[: len(stress)]
    return _ratio(ranks.sum() - len(stress) * (len(stress) + 1) / 2, len(stress) * len(rest))


def _ratio(part: float, whole: float) -> float:
    return part / whole if whole else np.nan


def _commonest(reasons: pd.Series) -> str:
    return next(iter(reasons[reasons != ""].mode()), "")
