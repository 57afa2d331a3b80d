"""Fit an estimator in folds, so that no model has seen the subject it is scored on."""

import io
import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from hashlib import sha256
from importlib.metadata import version
from typing import Any

import numpy as np
import pandas as pd

from wearlab.errors import InputError
from wearlab.estimators._signals import Example
from wearlab.files import PathLike, atomic
from wearlab.kinds._shared.folds import deal
from wearlab.kinds.heart_rate.estimate import Method, ModelFor
from wearlab.kinds.heart_rate.segment import segment
from wearlab.kinds.heart_rate.tables import FOLDS, MODELS, TRIAL
from wearlab.plugins import blamed_on_code
from wearlab.store.signals import Store
from wearlab.store.tables import EXCLUSIONS, TRIALS

_SESSION = ["subject", "session"]


def assign_folds(sessions: pd.DataFrame, folds: int | str, seed: int | None) -> pd.DataFrame:
    """A fold for each session: ``folds`` groups of subjects, or one fold per ``"recording"``."""
    sessions = sessions[_SESSION].drop_duplicates().sort_values(_SESSION)
    if folds == "recording":
        return FOLDS.frame(sessions.assign(fold=range(len(sessions))))
    salt = "" if seed is None else f"{seed} "
    fold = deal(sessions.subject, int(folds), lambda name: sha256((salt + name).encode()).digest())
    return FOLDS.frame(sessions.assign(fold=fold))


def fit(
    method: Method, datasets: list[list[list[str]]], folds: int | str, seed: int | None, part: str
) -> tuple[list[pd.DataFrame], pd.DataFrame]:
    """The sessions held out of each dataset, and the model of each fold.

    A dataset is its shards' files: the store, trials and exclusions. ``part`` is one fold's number,
    "all" to hold nobody out, or "" for every fold.
    """
    from sklearn.model_selection import PredefinedSplit

    stores: list[list[str]] = []
    assigned, segments, references = [], [], []
    for shards in datasets:
        own = []
        for *store, trials, listed in shards:
            tables = TRIALS.read(trials), EXCLUSIONS.read(listed)
            found, known, _ = segment(Store(*store), *tables, method.window_s, method.step_s)
            own.append(found.assign(shard=len(stores)))
            stores.append(store)
            references.append(known)
        # Studies that share a model may have other windows, and so keep other sessions.
        sessions = TRIALS.read([files[-2] for files in shards]) if part else pd.concat(own)
        assigned.append(assign_folds(sessions, folds, seed))
        segments.append(pd.concat(own).merge(assigned[-1], on=_SESSION))
    if part:
        assigned = [each[each.fold.astype(str) == part] for each in assigned]
    every = pd.concat(segments)
    rows: list[dict[str, Any]] = []
    wanted = sorted(set(pd.concat(assigned).fold))
    splits = PredefinedSplit(every.fold.where(every.fold.isin(wanted), -1)).split()
    chosen = {every.fold.iloc[test[0]]: every.iloc[train] for train, test in splits}
    for fold, learned in ({0: every} if part == "all" else chosen).items():
        if len(learned):
            examples = Examples(method, stores, learned, references)
            rows += _model_rows(method, fold, list(examples) if part else examples)
    return assigned, MODELS.frame(rows)


@dataclass(frozen=True)
class Examples:
    """The recordings of some segments, read one at a time on every pass over them."""

    method: Method
    stores: list[list[str]]
    segments: pd.DataFrame
    references: list[pd.DataFrame]

    def __iter__(self) -> Iterator[Example]:
        ppg = self.segments[self.segments.kind == "ppg"]
        for shard in ppg.shard.unique():
            store, by_trial = Store(*self.stores[shard]), self.references[shard].groupby(TRIAL)
            for row in ppg[ppg.shard == shard].itertuples():
                try:
                    signals, _ = self.method.prepare(store, row)
                except InputError:
                    continue
                if signals.usable.any():
                    known = by_trial.get_group((row.subject, row.session, row.trial))
                    bpm = known.set_index("window").value.reindex(range(len(signals.starts_s)))
                    yield Example(signals, bpm.to_numpy(), row.subject)


def held_out_models(folds: pd.DataFrame | None, models: pd.DataFrame) -> ModelFor:
    """Without ``folds`` there is one model, which learned from other datasets."""

    def model_for(row: Any) -> Mapping[str, Any]:
        own = models
        if folds is not None:
            fold = folds.fold[(folds.subject == row.subject) & (folds.session == row.session)]
            own = models[models.fold.isin(fold)]
        if own.empty:
            raise InputError("no other subject to learn from")
        return _unpacked(own)

    return model_for


def write_shipped(models: pd.DataFrame, provenance: dict[str, Any], path: PathLike) -> None:
    """A model as plain arrays, with an account of what it was made from."""
    made_with = {"format_version": 1, "scipy": version("scipy"), "numpy": np.__version__}
    account = np.array(json.dumps(made_with | provenance).encode())
    with atomic(path) as scratch, scratch.open("wb") as file:
        np.savez_compressed(file, **_unpacked(models), provenance=account)


def _model_rows(method: Method, fold: int, examples: Any) -> Iterator[dict[str, Any]]:
    estimator, fix = method.estimator, "Return a dict of arrays."
    with blamed_on_code(estimator.path):
        model = estimator.load().fit(examples, **estimator.settings(method.parameters))
    if not (isinstance(model, Mapping) and model):
        raise InputError("fit() returned no model", fix, estimator.path)
    for name, value in model.items():
        try:
            np.save(buffer := io.BytesIO(), np.asarray(value), allow_pickle=False)
        except ValueError:
            cause = "fit() returned something other than arrays of numbers"
            raise InputError(cause, fix, estimator.path) from None
        yield {"fold": fold, "name": name, "array": buffer.getvalue()}


def _unpacked(rows: pd.DataFrame) -> dict[str, Any]:
    return {row.name: np.load(io.BytesIO(row.array)) for row in rows.itertuples()}
