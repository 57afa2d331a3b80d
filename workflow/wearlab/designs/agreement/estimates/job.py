"""One method's estimates for one shard, whether an estimator makes them or a table holds them."""

from typing import Any

import pandas as pd

from wearlab.designs.agreement.estimates.estimate import Method, ModelFor, estimate
from wearlab.designs.agreement.estimates.held_out import held_out_models
from wearlab.designs.agreement.estimates.tables import FOLDS, MODELS, SEGMENTS
from wearlab.recording.shard import Shard


def estimates_of(job: dict[str, Any], model_for: ModelFor | None = None) -> pd.DataFrame:
    """``job`` is from ``wearlab.plan.jobs``. ``model_for`` replaces its stored models."""
    shard, segments = Shard.open(**job["place"]), SEGMENTS.read(job["segments"][job["shard"]])
    if "table" in job["method"]:
        from wearlab.designs.agreement.estimates.imported import Imported

        table = Imported.of(SEGMENTS.read(list(job["segments"].values())), **job["method"])
        if job["shard"] == min(job["segments"]):
            table.tell()
        return table.estimates(shard.store, segments)
    if job["models"] and model_for is None:
        folds = FOLDS.read(job["folds"]) if job["folds"] else None
        model_for = held_out_models(folds, MODELS.read(job["models"]))
    return estimate(Method.of(**job["method"]), shard, segments, model_for)
