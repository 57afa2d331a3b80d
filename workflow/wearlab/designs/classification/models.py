"""Cross-validate and permute each model of a study."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from wearlab.designs.classification.tables import PERMUTATIONS, PREDICTIONS, SELECTIONS
from wearlab.jobs import progress
from wearlab.methods.screening.permutation import Shuffler, permuted_scores
from wearlab.methods.screening.procedure import Procedure
from wearlab.methods.screening.splits import group_numbers
from wearlab.methods.screening.validation import Validator, cross_validate


def matrix(features: pd.DataFrame, cohort: pd.DataFrame, phases: list[str]) -> pd.DataFrame:
    """Subjects by features, both in sorted order, so that the order of a sheet changes nothing."""
    chosen = features[features.phase.isin(phases)]
    return chosen.pivot(index="subject", columns="feature", values="value").loc[cohort.subject]


def shuffler(cohort: pd.DataFrame) -> Shuffler:
    return Shuffler(cohort.label, cohort.stratum, group_numbers(cohort.group))


def procedure_of(model: dict[str, Any], classifier: str, settings: dict[str, Any]) -> Procedure:
    return Procedure(
        classifier, settings["selector"], model["keep"], settings["seed"], settings.get("folds")
    )


def validate_models(
    features: pd.DataFrame, cohort: pd.DataFrame, settings: dict[str, Any]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each subject's held-out prediction, and how often each feature was selected."""
    predictions, selections = [], []
    y, groups = cohort.label.to_numpy(), group_numbers(cohort.group)
    for keys, table, procedure in _models(features, cohort, settings):
        folds, ranking = cross_validate(table.to_numpy(), y, procedure, groups)
        held_out = {
            "score": folds.scores,
            "predicted": folds.predicted,
            "tournament_score": ranking,
        }
        predictions.append(cohort.assign(**keys, **held_out))
        missing = [f"missing for {count} subjects" * bool(count) for count in table.isna().sum()]
        shares = {"selected_share": folds.selected.mean(axis=0), "folds": len(folds.selected)}
        notes = np.where(table.nunique() < 2, "constant or all missing", missing)
        selections.append(pd.DataFrame(keys | shares | {"feature": table.columns, "note": notes}))
    return PREDICTIONS.concat(predictions), SELECTIONS.concat(selections)


def permute_models(
    features: pd.DataFrame, cohort: pd.DataFrame, settings: dict[str, Any], part: int, parts: int
) -> pd.DataFrame:
    """Every ``parts``-th permutation. Each is the same whichever job and model it falls to."""
    which = range(part, settings["permutations"], parts)
    shuffle, groups = shuffler(cohort), group_numbers(cohort.group)
    results = []
    models = list(_models(features, cohort, settings))
    for keys, table, procedure in progress(models, "permuting"):
        validate = Validator(table.to_numpy(), procedure, groups)
        balanced, errors = permuted_scores(validate, shuffle, which, settings["seed"])
        scores = {"permutation": which, "balanced_accuracy": balanced, "error_rate": errors}
        results.append(pd.DataFrame(keys | scores))
    return PERMUTATIONS.concat(results)


def _models(
    features: pd.DataFrame, cohort: pd.DataFrame, settings: dict[str, Any]
) -> Iterator[tuple[dict[str, Any], pd.DataFrame, Procedure]]:
    for classifier in settings["classifiers"]:
        for name, model in settings["models"].items():
            table = matrix(features, cohort, model["phases"])
            procedure = procedure_of(model, classifier, settings)
            yield {"model": name, "classifier": classifier}, table, procedure
