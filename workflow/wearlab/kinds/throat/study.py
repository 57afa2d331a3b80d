"""An SVM on the colour of throats, scored on patients that it has not seen."""

from typing import Any

import numpy as np
import pandas as pd

from wearlab.arrays import Floats, Ints
from wearlab.designs.classification.tables import (
    COHORT_COUNTS,
    MODEL_SCORES,
    PERMUTATIONS,
    PREDICTIONS,
)
from wearlab.designs.rows import Tables
from wearlab.kinds.throat.outputs import BEST, FILE_ALONE, PUBLISHED
from wearlab.kinds.throat.tables import COLOURS, DUPLICATES
from wearlab.methods.camera.duplicates import FINGERPRINT, duplicate_groups
from wearlab.methods.camera.photo import FILE
from wearlab.methods.camera.throat import FEATURES, MEAN_COLOUR, TEXTURE
from wearlab.recording.sensor import Sensor
from wearlab.recording.shard import Shard
from wearlab.store.exclusions import exclusion
from wearlab.store.tables import EXCLUSIONS

_PHASE = "photographs"
_FOLDS, _MOST_LEFT_OUT_SINGLY = 5, 50
_FEATURES = {"mean": MEAN_COLOUR, "spread": ("a_sd",), "texture": TEXTURE, "file": FILE}
_SCREENING: dict[str, Any] = {
    "classifiers": ["svm"],
    "selector": "none",
    "models": {
        "colour": {"phases": ["mean", "spread"], "keep": len(FEATURES)},
        PUBLISHED: {"phases": ["mean"], "keep": len(MEAN_COLOUR)},
        BEST: {"phases": ["mean", "spread", "texture"], "keep": len(FEATURES + TEXTURE)},
    },
    "confounders": [],
    "questionnaires": {},
}


def measure(shard: Shard, settings: dict[str, Any]) -> Tables:
    colours: list[dict[str, Any]] = []
    cameras = shard.sensors("colour")
    refused = shard.without(cameras, _PHASE, "photograph of a throat")
    kept = [sensor for sensor in cameras if not _left_out(shard, sensor)]
    for stream in (stream for sensor in kept for stream in sensor.files("colour")):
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
    # Here, so that the jobs that measure do not load the classifiers.
    from wearlab.designs.classification.assemble import assemble
    from wearlab.designs.classification.evaluate import baselines, model_scores
    from wearlab.designs.classification.models import permute_models, validate_models
    from wearlab.designs.classification.notes import model_leaks
    from wearlab.methods.screening.splits import check_groups

    colours, listed = measured[COLOURS.name], subjects.subject.nunique()
    features, settings = by_patient(colours), settings | _SCREENING
    cohort, unlabelled, counts = assemble(features, subjects, EXCLUSIONS.frame(), settings)
    groups = duplicate_groups(*_fingerprints(colours, cohort.subject))
    check_groups(cohort.label.to_numpy(), groups)
    cohort["group"] = groups.astype(str)
    settings["folds"] = _FOLDS if len(cohort) > _MOST_LEFT_OUT_SINGLY else None

    predictions, _ = validate_models(features, cohort, settings)
    permutations = permute_models(features, cohort, settings, part=0, parts=1)
    leaks = model_leaks(features, cohort, settings)
    scores = model_scores(predictions, permutations, cohort, leaks, listed, settings["seed"])

    of_files = settings | {"models": {FILE_ALONE: {"phases": ["file"], "keep": len(FILE)}}}
    guesses, _ = validate_models(features, cohort, of_files)
    files = model_scores(guesses, permutations, cohort, {FILE_ALONE: []}, listed, settings["seed"])
    others = [baselines(cohort, subjects, settings), files.assign(role="confounder")]
    return {
        MODEL_SCORES: MODEL_SCORES.concat([scores, *others]),
        PREDICTIONS: predictions,
        PERMUTATIONS: permutations,
        COHORT_COUNTS: COHORT_COUNTS.concat([counts, _group_counts(groups)]),
        DUPLICATES: DUPLICATES.frame(cohort[cohort.group.duplicated(keep=False)]),
        EXCLUSIONS: unlabelled,
    }


def by_patient(colours: pd.DataFrame) -> pd.DataFrame:
    """The median over a patient's photographs, so that no fold can split them."""
    medians = colours.groupby(["subject", "feature"]).value.median().reset_index()
    phases = {feature: phase for phase, features in _FEATURES.items() for feature in features}
    return medians.assign(phase=medians.feature.map(phases)).dropna(subset="phase")


def _fingerprints(colours: pd.DataFrame, patients: pd.Series) -> tuple[Floats, Ints]:
    """Each photograph's, and its patient's place among ``patients``."""
    own = colours[colours.subject.isin(patients)]
    words = np.column_stack([own.value[own.feature == word] for word in FINGERPRINT])
    return words, pd.Index(patients).get_indexer(own.subject[own.feature == FINGERPRINT[0]])


def _group_counts(groups: Ints) -> pd.DataFrame:
    sizes = np.bincount(groups)
    counts = [
        ("subjects with a near-duplicate", sizes[sizes > 1].sum(), "in the duplicates table"),
        ("groups", len(sizes), "each is held out and permuted whole"),
    ]
    return COHORT_COUNTS.frame(pd.DataFrame(counts, columns=COHORT_COUNTS.columns))


def _left_out(shard: Shard, sensor: Sensor) -> bool:
    """Photographs have no times, so they go when any trial of their session does."""
    session = shard.sessions[sensor.subject, sensor.session]
    return any(session.leaves_out(trial, sensor) for trial in [None, *session.trials])
