"""Fit a learning estimator in folds, so that no model has seen the subject it is scored on."""

import hashlib
import io
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from wearlab.errors import InputError
from wearlab.estimators._signals import Example
from wearlab.kinds.heart_rate.estimate import Method, ModelFor
from wearlab.kinds.heart_rate.shards import Shard
from wearlab.kinds.heart_rate.tables import FOLDS, MODELS, REFERENCES, SEGMENTS, TRIAL
from wearlab.plugins import blamed_on_code
from wearlab.store.signals import Store


def assign_folds(sessions: pd.DataFrame, folds: int | str, seed: int) -> pd.DataFrame:
    """A fold for each session: ``folds`` groups of subjects, or one fold per ``"recording"``."""
    sessions = sessions[["subject", "session"]].drop_duplicates()
    sessions = sessions.sort_values(["subject", "session"])
    if folds == "recording":
        return FOLDS.frame(sessions.assign(fold=range(len(sessions))))
    shuffled = sorted(
        set(sessions.subject), key=lambda name: hashlib.sha256(f"{seed} {name}".encode()).digest()
    )
    fold_of = {subject: place % int(folds) for place, subject in enumerate(shuffled)}
    return FOLDS.frame(sessions.assign(fold=sessions.subject.map(fold_of)))


def fit(method: Method, shards: list[Shard], folds: pd.DataFrame) -> pd.DataFrame:
    """One model per fold, learned from the sessions of every other fold."""
    settings = method.estimator.settings(method.parameters)
    rows = []
    for fold in sorted(set(folds.fold)):
        others = folds[folds.fold != fold]
        if len(others):
            with blamed_on_code(method.estimator.path):
                model = method.estimator.load().fit(Examples(method, shards, others), **settings)
            rows += model_rows(method, fold, model)
    return MODELS.frame(rows)


def held_out_models(folds: pd.DataFrame, models: pd.DataFrame) -> ModelFor:
    fold_of = {(row.subject, row.session): row.fold for row in folds.itertuples()}

    def model_for(segment: Any) -> Mapping[str, Any]:
        rows = models[models.fold == fold_of[segment.subject, segment.session]]
        if rows.empty:
            raise InputError("no other subject to learn from")
        return unpacked(rows)

    return model_for


@dataclass(frozen=True)
class Examples:
    """The recordings of some sessions, read one at a time on every pass over them."""

    method: Method
    shards: list[Shard]
    sessions: pd.DataFrame

    def __iter__(self) -> Iterator[Example]:
        for shard in self.shards:
            segments = SEGMENTS.read(shard.segments).merge(self.sessions, on=["subject", "session"])
            references = REFERENCES.read(shard.references)
            yield from examples_in(self.method, Store(*shard.store), segments, references)


def examples_in(
    method: Method, store: Store, segments: pd.DataFrame, references: pd.DataFrame
) -> Iterator[Example]:
    by_trial = references.groupby(TRIAL)
    for segment in segments[segments.kind == "ppg"].itertuples():
        try:
            signals, _ = method.prepare(store, segment)
        except InputError:
            continue
        if signals.usable.any():
            known = by_trial.get_group((segment.subject, segment.session, segment.trial))
            bpm = known.set_index("window").value.reindex(range(len(signals.starts_s)))
            yield Example(signals, bpm.to_numpy(), segment.subject)


def model_rows(method: Method, fold: int, model: Any) -> list[dict[str, Any]]:
    if not (isinstance(model, Mapping) and model):
        raise InputError(
            "fit() returned no model", "Return a dict of arrays.", method.estimator.path
        )
    return [{"fold": fold, "name": k, "array": _packed(method, v)} for k, v in model.items()]


def unpacked(rows: pd.DataFrame) -> dict[str, Any]:
    return {row.name: np.load(io.BytesIO(row.array)) for row in rows.itertuples()}


def _packed(method: Method, value: Any) -> bytes:
    buffer = io.BytesIO()
    try:
        np.save(buffer, np.asarray(value), allow_pickle=False)
    except ValueError:
        cause = "fit() returned something other than arrays of numbers"
        raise InputError(cause, "Return a dict of arrays.", method.estimator.path) from None
    return buffer.getvalue()
