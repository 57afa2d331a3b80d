"""Cross-validate and permute each model of a study."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from wearlab.jobs import progress
from wearlab.kinds._shared.classify.tables import PERMUTATIONS, PREDICTIONS, SELECTIONS
from wearlab.screening.permutation import permuted_scores
from wearlab.screening.procedure import Procedure
from wearlab.screening.validation import cross_validate


def matrix(features: pd.DataFrame, cohort: pd.DataFrame, phases: list[str]) -> pd.DataFrame:
    """Subjects by features, both in sorted order, so that the order of a sheet changes nothing."""
    chosen = features[features.phase.isin(phases)]
    return chosen.pivot(index="subject", columns="feature", values="value").loc[cohort.subject]


def validate_models(
    features: pd.DataFrame, cohort: pd.DataFrame, settings: dict[str, Any]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each subject's held-out prediction, and how often each feature was selected."""
    predictions, selections = [], []
    for keys, table, procedure in _models(features, cohort, settings):
        folds = cross_validate(table.to_numpy(), cohort.label.to_numpy(), procedure)
        predictions.append(cohort.assign(score=folds.scores, predicted=folds.predicted, **keys))
        missing = [f"missing for {count} subjects" * bool(count) for count in table.isna().sum()]
        shares = {"selected_share": folds.selected.mean(axis=0), "folds": len(cohort)}
        notes = np.where(table.nunique() < 2, "constant or all missing", missing)
        selections.append(pd.DataFrame(keys | shares | {"feature": table.columns, "note": notes}))
    return PREDICTIONS.concat(predictions), SELECTIONS.concat(selections)


def permute_models(
    features: pd.DataFrame, cohort: pd.DataFrame, settings: dict[str, Any], part: int, parts: int
) -> pd.DataFrame:
    """Every ``parts``-th permutation. Each is the same whichever job and model it falls to."""
    which = range(part, settings["permutations"], parts)
    strata = cohort.stratum.to_numpy(str) if cohort.stratum.ne("").any() else None
    results = []
    models = list(_models(features, cohort, settings))
    for keys, table, procedure in progress(models, "permuting"):
        x, y = table.to_numpy(), cohort.label.to_numpy()
        balanced, errors = permuted_scores(x, y, procedure, which, settings["seed"], strata)
        scores = {"permutation": which, "balanced_accuracy": balanced, "error_rate": errors}
        results.append(pd.DataFrame(keys | scores))
    return PERMUTATIONS.concat(results)


def _models(
    features: pd.DataFrame, cohort: pd.DataFrame, settings: dict[str, Any]
) -> Iterator[tuple[dict[str, Any], pd.DataFrame, Procedure]]:
    for classifier in settings["classifiers"]:
        for name, model in settings["models"].items():
            table = matrix(features, cohort, model["phases"])
            procedure = Procedure(classifier, settings["selector"], model["keep"], settings["seed"])
            yield {"model": name, "classifier": classifier}, table, procedure
