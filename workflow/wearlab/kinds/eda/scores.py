"""How well each measure, and the alarm, tells stress from rest."""

from typing import Any

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.designs.rows import Row, Tables, commonest
from wearlab.errors import InputError
from wearlab.kinds.eda.epochs import EPOCH_S
from wearlab.kinds.eda.tables import (
    ALARMS,
    CONTRASTS,
    EPOCHS,
    MEASURES,
    MOVEMENT,
    SCORES,
    SUBJECT_ALARMS,
    WATCHED,
)
from wearlab.methods.screening.metrics import auc
from wearlab.stats.subjects import POSITIVE, SHARE, SIGNED, mean_interval
from wearlab.store.tables import SENSOR

FEWEST_EPOCHS = 6  # of each state, for a subject to be scored
_PLACE = ["device", "site"]
_ORDER = ["time_auc", "detrended_auc"]


def conclude(
    measured: dict[str, pd.DataFrame], subjects: pd.DataFrame, settings: dict[str, Any]
) -> Tables:
    epochs = measured[EPOCHS.name].sort_values([*SENSOR, "start_s", "trial"])
    watched = measured[WATCHED.name].sort_values([*SENSOR, "trial"])
    for state in ("stress", "rest"):
        if state not in set(watched.state):
            cause = f"`{state}` lists {', '.join(settings[state])}, which no trial with EDA has"
            raise InputError(cause, "Name activities as the trials sheet does.", "config.yaml")
    contrasts, scores, subject_alarms, alarms = [], [], [], []
    for key, trials in watched.groupby(_PLACE):
        place: Row = dict(zip(_PLACE, key, strict=True))
        here = epochs[(epochs.device == key[0]) & (epochs.site == key[1])]
        for name in (*MEASURES, *{MOVEMENT} & set(here.measure)):
            own, names = here[here.measure == name], place | {"measure": name}
            rows = [names | {"subject": s} | _contrast(e) for s, e in own.groupby("subject")]
            contrasts += rows
            scores.append(names | _score(CONTRASTS.frame(rows), own))
        rows = [place | {"subject": s} | _alarms(t) for s, t in trials.groupby("subject")]
        subject_alarms += rows
        alarms.append(place | _alarms(trials) | _over_subjects(rows))
    tables = {CONTRASTS: contrasts, SCORES: scores, SUBJECT_ALARMS: subject_alarms, ALARMS: alarms}
    return {table: table.frame(rows) for table, rows in tables.items()}


def _contrast(epochs: pd.DataFrame) -> Row:
    stress, rest = _by_state(epochs)
    row = {
        "stress_epochs": len(stress),
        "rest_epochs": len(rest),
        "coverage": epochs.value.notna().mean(),
    }
    if min(len(stress), len(rest)) < FEWEST_EPOCHS:
        state = "stress" if len(stress) < len(rest) else "rest"
        cause = commonest(epochs.reason[epochs.state == state])
        reason = f"under {FEWEST_EPOCHS * EPOCH_S:g} s of usable {state}; {cause}".rstrip("; ")
        blank = dict.fromkeys(["stress", "rest", "difference", "auc", *_ORDER], np.nan)
        return row | blank | {"reason": reason}
    return row | {
        "stress": stress.mean(),
        "rest": rest.mean(),
        "difference": stress.mean() - rest.mean(),
        "auc": auc(stress, rest),
        "reason": "",
        **_against_order(epochs.dropna(subset="value")),
    }


def _against_order(epochs: pd.DataFrame) -> Row:
    """The AUC of time alone, and that of the measure less each session's straight line in time."""
    both = epochs[["start_s", "value"]]
    time_s, values = (both - both.groupby(epochs.session).transform("mean")).T.to_numpy()
    products = pd.DataFrame({"shared": time_s * values, "spread": time_s**2})
    sums = products.groupby(epochs.session.to_numpy()).transform("sum")
    slopes = (sums.shared / sums.spread).fillna(0).to_numpy()
    return {
        name: auc(*_by_state(epochs.assign(value=series)))
        for name, series in zip(_ORDER, (time_s, values - slopes * time_s), strict=True)
    }


def _score(contrasts: pd.DataFrame, epochs: pd.DataFrame) -> Row:
    scored = contrasts.dropna(subset="auc")
    stress, rest = _by_state(epochs[epochs.subject.isin(scored.subject)])
    row: Row = {
        "subjects": len(scored),
        "higher_in_stress": (scored.difference > 0).sum(),
        "epochs": len(stress) + len(rest),
        "coverage": _ratio(len(stress) + len(rest), len(epochs)),
        "pooled_auc": auc(stress, rest),
        **{name: scored[name].mean() for name in _ORDER},
    }
    for name, bounds in (("difference", SIGNED), ("auc", SHARE)):
        low, high = mean_interval(scored[name].to_numpy(), np.ones(len(scored)), bounds)
        row |= {name: scored[name].mean(), f"{name}_low": low, f"{name}_high": high}
    return row


def _alarms(trials: pd.DataFrame) -> Row:
    stress, rest = (trials[trials.state == state] for state in ("stress", "rest"))
    armed = stress[stress.armed_s >= stress.length_s / 2]
    stress_hours, rest_hours = stress.armed_s.sum() / 3600, rest.armed_s.sum() / 3600
    return {
        "coverage": _ratio(trials.armed_s.sum(), trials.length_s.sum()),
        "stress_trials": len(armed),
        "detected": (armed.alarms > 0).sum() if len(armed) else None,
        "stress_hours": stress_hours,
        "stress_alarms_per_hour": _ratio(stress.alarms.sum(), stress_hours),
        "rest_hours": rest_hours,
        "false_alarms": rest.alarms.sum() if rest_hours else None,
        "false_alarms_per_hour": _ratio(rest.alarms.sum(), rest_hours),
        "reason": "" if len(armed) and rest_hours else "too little usable signal in stress or rest",
    }


def _over_subjects(rows: list[Row]) -> Row:
    table = SUBJECT_ALARMS.frame(rows)
    counts = table.false_alarms.to_numpy(float)
    low, high = mean_interval(counts, table.rest_hours.to_numpy(), POSITIVE)
    return {
        "subjects": (table.coverage > 0).sum(),
        "false_alarms_per_hour_low": low,
        "false_alarms_per_hour_high": high,
    }


def _by_state(epochs: pd.DataFrame) -> list[Floats]:
    return [epochs.value[epochs.state == state].dropna().to_numpy() for state in ("stress", "rest")]


def _ratio(part: float, whole: float) -> float:
    return part / whole if whole else np.nan
