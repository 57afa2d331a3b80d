"""The feature stage of a screening study: a shard's recordings to one row per feature."""

from collections.abc import Callable, Iterator
from dataclasses import asdict, replace
from inspect import signature
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.cohort import Exclusion
from wearlab.designs.classification.tables import FEATURES
from wearlab.designs.periods.measures import MEASURES, in_phase, pooled
from wearlab.errors import CodeError, InputError, suggest
from wearlab.kinds.screening.phases import (
    Cut,
    UnusableError,
    cut,
    find_streams,
    find_trial,
    in_order,
)
from wearlab.kinds.screening.tables import TRACE
from wearlab.plugins import FEATURE_SETS, blamed_on_code
from wearlab.store.signals import Store
from wearlab.store.tables import EXCLUSIONS

Measure = Callable[..., dict[str, float]]
_TRACE_POINTS = 3000
_KEPT_SAMPLES = 100_000


def extract(
    store: Store,
    trials: pd.DataFrame,
    listed_exclusions: pd.DataFrame,
    settings: dict[str, Any],
    studies: dict[str, pd.DataFrame] | None = None,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Features and exclusions. A subject has every feature of every phase, or a reason.

    ``studies`` holds the measures of each physiology study that a phase names.
    """
    taken = {name: phase for name, phase in settings["phases"].items() if "study" in phase}
    measures = {name: _measure(name, settings) for name in settings["phases"] if name not in taken}
    rows, exclusions = [], []
    by_subject: dict[str, list[Any]] = {subject: [] for subject in store.streams.subject}
    for trial in in_order(trials):
        by_subject.setdefault(trial.subject, []).append(trial)
    for subject, own in sorted(by_subject.items()):
        try:
            found = list(_of_subject(store, own, listed_exclusions, settings, measures))
            for name, phase in taken.items():
                found += _of_study((studies or {})[phase["study"]], subject, name, phase)
            rows += found
        except UnusableError as reason:
            left_out = Exclusion(str(reason), stage="features")
            exclusions.append({"subject": subject, **asdict(left_out)})
    return FEATURES.frame(rows), EXCLUSIONS.frame(exclusions)


def _measure(name: str, settings: dict[str, Any]) -> Measure:
    phase = settings["phases"][name]
    if (span_s := phase.get("span_s")) and not 0 <= span_s[0] < span_s[1]:
        fix = "Give [from, to] in seconds, with 0 <= from < to."
        raise InputError(f"span_s of phase '{name}' is {span_s}", fix)
    module = FEATURE_SETS.load(phase["feature_set"], settings.get("feature_folder"))
    parameters = phase.get("parameters") or {}
    if not callable(getattr(module, "features", None)):
        fix = "See docs/methods/features.md."
        raise CodeError("it defines no function 'features'", fix, module.__file__)
    known = list(signature(module.features).parameters)[2:]
    for key in set(parameters) - set(known):
        cause = f"feature set {phase['feature_set']} has no parameter '{key}'"
        raise InputError(cause, suggest(key, known))

    def measure(values: Floats, rate_hz: float) -> dict[str, float]:
        with blamed_on_code(Path(str(module.__file__)), f"(phase {name})"):
            return module.features(values, rate_hz, **parameters)

    return measure


def _trial_names(phase: dict[str, Any]) -> list[str | None]:
    return [str(name) for name in phase["trials"]] if phase.get("trials") else [None]


def _of_subject(
    store: Store,
    trials: list[Any],
    listed: pd.DataFrame,
    settings: dict[str, Any],
    measures: dict[str, Measure],
) -> Iterator[dict[str, Any]]:
    short: dict[tuple[Any, ...], Cut] = {}  # phases may share a span
    for name in measures:
        phase = settings["phases"][name]
        for trial_name in _trial_names(phase):
            trial = find_trial(trials, listed, trial_name)
            prefix = name if trial_name is None else f"{name}_{trial_name}"
            keys = {"subject": trial.subject, "phase": name}
            for signal, wanted in settings["signals"].items():
                which = (trial_name, signal, *(phase.get("span_s") or ()))
                try:
                    if (piece := short.get(which)) is None:
                        streams = find_streams(store, trial, listed, wanted)
                        piece = cut(store, streams, trial, phase.get("span_s"), settings)
                except UnusableError as reason:
                    raise UnusableError(f"{signal} in phase {prefix}: {reason}") from None
                if len(piece.values) <= _KEPT_SAMPLES:  # a copy, since a feature set may edit it
                    short[which] = replace(piece, values=piece.values.copy())
                for feature, value in measures[name](piece.values, piece.rate_hz).items():
                    finite = float(value) if np.isfinite(value) else np.nan
                    yield keys | {"feature": f"{prefix}_{signal}_{feature}", "value": finite}


def _of_study(
    measured: pd.DataFrame, subject: str, name: str, phase: dict[str, Any]
) -> list[dict[str, Any]]:
    """Each sensor's measures in each activity. They come from this subject's recordings alone."""
    own, rows = measured[measured.subject == subject], []
    for activity in phase.get("trials") or sorted(set(own.activity.str.casefold())):
        for measure in MEASURES:
            values = pooled(
                own[in_phase(own, activity)], measure, ["device", "site"]
            ).value.dropna()
            for sensor, value in zip(values.index, values, strict=True):
                feature = "_".join([name, activity, *sensor, measure.column])
                rows.append({"subject": subject, "phase": name, "feature": feature, "value": value})
    if not rows:
        raise UnusableError(
            f"study '{phase['study']}' has no measure in the trials of phase {name}"
        )
    return rows


def example_trace(
    store: Store,
    trials: pd.DataFrame,
    settings: dict[str, Any],
    listed_exclusions: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """The first signal of the first subject who has it, over the span of all the phases."""
    listed = EXCLUSIONS.frame() if listed_exclusions is None else listed_exclusions
    if not (phases := [phase for phase in settings["phases"].values() if "study" not in phase]):
        return TRACE.frame()
    signal, wanted = next(iter(settings["signals"].items()))
    spans = [phase.get("span_s") for phase in phases]
    span_s = (min(s[0] for s in spans), max(s[1] for s in spans)) if all(spans) else None
    for subject, own in trials.groupby("subject"):
        try:
            trial = find_trial(in_order(own), listed, _trial_names(phases[0])[0])
            piece = cut(store, find_streams(store, trial, listed, wanted), trial, span_s, settings)
        except UnusableError:
            continue
        shown = np.arange(0, len(piece.values), -(-len(piece.values) // _TRACE_POINTS))
        keys = {"subject": subject, "signal": signal, "unit": piece.unit}
        points = {"time_s": piece.start_s + shown / piece.rate_hz, "value": piece.values[shown]}
        return TRACE.frame(pd.DataFrame(keys | points))
    return TRACE.frame()
