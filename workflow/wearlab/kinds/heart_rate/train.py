"""Train an estimator on whole datasets, and hand each subject a model that has not seen them."""

import json
from collections.abc import Iterator, Mapping
from functools import cache
from importlib.metadata import version
from typing import Any

import numpy as np
import pandas as pd

from wearlab.estimators._signals import Example
from wearlab.files import PathLike, atomic
from wearlab.kinds.heart_rate.estimate import Method, ModelFor
from wearlab.kinds.heart_rate.fit import examples_in, model_rows, unpacked
from wearlab.kinds.heart_rate.segment import segment
from wearlab.kinds.heart_rate.tables import MODELS
from wearlab.plugins import blamed_on_code
from wearlab.store.signals import Store, per_shard
from wearlab.store.tables import EXCLUSIONS, TRIALS


def train(method: Method, files: list[str], subjects: list[list[str]]) -> pd.DataFrame:
    """``files`` runs shard by shard, and ``subjects`` says whom to learn from in each."""

    def examples() -> Iterator[Example]:
        for (*stored, trials, exclusions), own in zip(
            per_shard(files, len(subjects)), subjects, strict=True
        ):
            store, chosen = (
                Store(*stored),
                TRIALS.read(trials).query("subject in @own", local_dict={"own": own}),
            )
            timing = method.window_s, method.step_s
            segments, references, _ = segment(store, chosen, EXCLUSIONS.read(exclusions), *timing)
            yield from examples_in(method, store, segments, references)

    with blamed_on_code(method.estimator.path):
        model = method.estimator.load().fit(list(examples()), **method.estimator.defaults)
    return MODELS.frame(model_rows(method, 0, model))


def trained_models(files: Mapping[str, str]) -> ModelFor:
    """``files`` names each subject's model."""
    load = cache(lambda path: unpacked(MODELS.read(path)))
    return lambda segment: load(files[segment.subject])


def write_shipped(models: pd.DataFrame, provenance: dict[str, Any], path: PathLike) -> None:
    """A model as plain arrays, with an account of what it was made from."""
    account = json.dumps(
        {"format_version": 1, "scipy": version("scipy"), "numpy": np.__version__} | provenance
    )
    arrays: dict[str, Any] = unpacked(models) | {"provenance": np.array(account.encode())}
    with atomic(path) as scratch, scratch.open("wb") as file:
        np.savez_compressed(file, **arrays)
