"""A method's scores on a study's stored segments, by the pipeline's own steps, in memory."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from wearlab.errors import announce
from wearlab.kinds.heart_rate.estimate import Method, ModelFor, estimate
from wearlab.kinds.heart_rate.imported import Imported
from wearlab.kinds.heart_rate.learning import fit, held_out_models
from wearlab.kinds.heart_rate.score import RECORDING_SCORES, paired_windows, score_recordings
from wearlab.kinds.heart_rate.tables import ESTIMATES, FOLDS, MODELS, REFERENCES, SEGMENTS
from wearlab.plan.code import code_hash
from wearlab.plan.made import is_current
from wearlab.plan.plan import Plan
from wearlab.plan.study import Study
from wearlab.plan.training import Training
from wearlab.store.signals import Store


def stage(study: Study, table: str) -> list[str]:
    """The files of a stage, one for each shard."""
    return [f"results/{study.name}/data/{table}/{shard}.parquet" for shard in study.shards]


def recording_scores(plan: Plan, study: Study, name: str) -> pd.DataFrame:
    shards = zip(_estimates(plan, study, name), stage(study, "references"), strict=True)
    return RECORDING_SCORES.concat(
        score_recordings(paired_windows(own, REFERENCES.read(path))) for own, path in shards
    )


def _estimates(plan: Plan, study: Study, name: str) -> Iterator[pd.DataFrame]:
    planned, stored = plan.method_in(study.name, name), stage(study, f"estimates/{name}")
    settings, segments = planned.settings(study.settings), stage(study, "segments")
    shards = (
        (Store(*study.data(shard, "streams", "signals", "clocks")), SEGMENTS.read(path))
        for shard, path in zip(study.shards, segments, strict=True)
    )
    if planned.table:
        table = Imported.of(SEGMENTS.read(segments), **settings)
        table.tell()
        return (table.estimates(*shard) for shard in shards)
    training, files = plan.training(study.name, name), plan.fitted(study.name, name)
    is_fitted = not training or _is_fitted(training, [*files["models"], *files["folds"]])
    made_with = settings, code_hash("estimate.py", planned.estimator.path)
    if is_fitted and all(is_current(path, made_with) for path in stored):
        return map(ESTIMATES.read, stored)
    model_for = None
    if training and is_fitted:
        folds = FOLDS.read(files["folds"]) if files["folds"] else None
        model_for = held_out_models(folds, MODELS.read(files["models"]))
    elif training:
        announce(f"fitting {name}")
        model_for = _fitted(training, study.dataset.name)
    return (estimate(Method.of(**settings), *shard, model_for) for shard in shards)


def _is_fitted(training: Training, files: list[str]) -> bool:
    made_with = training.settings, training.shards(), training.folds, training.seed, training.code()
    return all(is_current(path, made_with) for path in files)


def _fitted(training: Training, scored_on: str) -> ModelFor:
    method, names = Method.of(**training.settings), training.sets
    files = training.files(scored_on)["models"]
    parts = [Path(path).stem for path in files] if "{part}" in training.models else [""]
    jobs = [
        fit(method, training.shards(), training.folds, training.seed, part, names) for part in parts
    ]
    held_out = (folds[names.index(scored_on)] for folds, _ in jobs)
    folds = FOLDS.concat(held_out) if scored_on in names else None
    return held_out_models(folds, MODELS.concat(models for _, models in jobs))
