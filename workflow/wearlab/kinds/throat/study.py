"""An SVM on the colour of throats, scored on patients that it has not seen."""

from typing import Any

import numpy as np
import pandas as pd

from wearlab.camera.throat import FEATURES
from wearlab.kinds.throat.tables import (
    COHORT_COUNTS,
    COLOURS,
    MODEL_SCORES,
    PERMUTATIONS,
    PREDICTIONS,
)
from wearlab.store.shard import Shard, Tables, exclusion, whole_session
from wearlab.store.tables import EXCLUSIONS

_PHASE = "photographs"
_SCREENING: dict[str, Any] = {
    "classifiers": ["svm"],
    "selector": "none",
    "models": {"colour": {"phases": [_PHASE], "keep": len(FEATURES)}},
    "confounders": [],
    "questionnaires": {},
}


def measure(shard: Shard, settings: dict[str, Any]) -> Tables:
    colours: list[dict[str, Any]] = []
    streams = shard.streams("colour")
    refused = shard.without(streams, _PHASE, "photograph of a throat")
    for stream in streams:
        if _left_out(shard, stream):
            continue
        _, values = shard.store.read(stream)
        colours += [
            {"subject": stream.subject, "feature": feature, "value": value}
            for photograph in values[np.isfinite(values).all(axis=1)]
            for feature, value in zip(stream.channels, photograph, strict=True)
        ]
        reasons = filter(None, stream.notes.split("; "))
        refused += [exclusion(_PHASE, reason, stream) for reason in reasons]
    return {COLOURS: COLOURS.frame(colours), EXCLUSIONS: EXCLUSIONS.frame(refused)}


def conclude(
    measured: dict[str, pd.DataFrame], subjects: pd.DataFrame, settings: dict[str, Any]
) -> Tables:
    # Here, so that the jobs that measure do not load scikit-learn.
    from wearlab.kinds._shared.classify.assemble import assemble
    from wearlab.kinds._shared.classify.evaluate import baselines, model_scores
    from wearlab.kinds._shared.classify.models import permute_models, validate_models
    from wearlab.kinds._shared.classify.notes import model_leaks

    settings = settings | _SCREENING
    features = by_patient(measured[COLOURS.name])
    cohort, unlabelled, counts = assemble(features, subjects, EXCLUSIONS.frame(), settings)
    predictions, _ = validate_models(features, cohort, settings)
    permutations = permute_models(features, cohort, settings, part=0, parts=1)
    leaks, listed = model_leaks(features, cohort, settings), subjects.subject.nunique()
    scores = model_scores(predictions, permutations, cohort, leaks, listed, settings["seed"])
    return {
        MODEL_SCORES: MODEL_SCORES.concat([scores, baselines(cohort, subjects, settings)]),
        PREDICTIONS: predictions,
        PERMUTATIONS: permutations,
        COHORT_COUNTS: counts,
        EXCLUSIONS: unlabelled,
    }


def by_patient(colours: pd.DataFrame) -> pd.DataFrame:
    """The median over a patient's photographs, so that no fold can split them."""
    medians = colours.groupby(["subject", "feature"]).value.median()
    return medians.reset_index().assign(phase=_PHASE)


def _left_out(shard: Shard, stream: Any) -> bool:
    """Photographs have no times, so they go when any trial of their session does."""
    trials = [whole_session(stream), *shard.trials_of(stream)]
    return any(shard.leaves_out(trial, stream) for trial in trials)
