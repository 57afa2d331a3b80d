"""Each model's scores and tests, beside what it has to beat."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.designs.classification.models import shuffler
from wearlab.designs.classification.tables import ERROR_RATES, MODEL, MODEL_SCORES, ROC
from wearlab.designs.sheet import attribute
from wearlab.errors import InputError
from wearlab.methods.screening.intervals import CHANCE, metrics_with_intervals
from wearlab.methods.screening.permutation import exact_p, thesis_draws, thesis_p, too_small
from wearlab.methods.screening.procedure import Procedure
from wearlab.methods.screening.splits import group_numbers
from wearlab.methods.screening.validation import cross_validate
from wearlab.stats.subjects import ALPHA
from wearlab.text.delimited import key, numbers

# A group that is held out whole is never seen in training, and would always look harmless.
_UNGROUPED_FOLDS = 10
_UNGROUPED = "Subjects are held out for this, not each {}."


def model_scores(
    predictions: pd.DataFrame,
    permutations: pd.DataFrame,
    cohort: pd.DataFrame,
    leaks: dict[str, list[str]],
    listed: int,
    seed: int,
) -> pd.DataFrame:
    """The corrected p-value sets a model against the best of all models in each permutation."""
    best = permutations.groupby("permutation").balanced_accuracy.max().to_numpy()
    by_model = dict(list(permutations.sort_values("permutation").groupby(MODEL)))
    rows = []
    for keys, own in predictions.groupby(MODEL, sort=False):
        name, classifier = map(str, keys)
        ranking = own.tournament_score.to_numpy()
        row = _scored("model", name, classifier, cohort, own.predicted, ranking, listed)
        notes = leaks[name]
        if (permuted := by_model.get(keys)) is not None:
            corrected = exact_p(row["balanced_accuracy"], best)
            row |= {
                "permutations": len(permuted),
                "p_value": exact_p(row["balanced_accuracy"], permuted.balanced_accuracy.to_numpy()),
                "p_corrected": corrected,
                "thesis_p_value": thesis_p(_draws(own, seed), permuted.error_rate.to_numpy()),
                "verdict": "beats chance" if corrected < ALPHA else "no evidence",
            }
            notes = notes + too_small(shuffler(cohort), len(permuted))
        rows.append(row | {"note": " ".join(notes)})
    return MODEL_SCORES.frame(rows)


def baselines(
    cohort: pd.DataFrame, subjects: pd.DataFrame, settings: dict[str, Any]
) -> pd.DataFrame:
    return MODEL_SCORES.frame(_baselines(cohort, subjects, settings))


def error_rates(predictions: pd.DataFrame, permutations: pd.DataFrame, seed: int) -> pd.DataFrame:
    """The two samples that the thesis's test compares, for the first classifier."""
    parts = []
    for (model, classifier), own in _first(predictions).groupby(MODEL, sort=False):
        permuted = permutations[(permutations[MODEL] == [model, classifier]).all(axis=1)]
        draws = _draws(own, seed)
        samples = {
            "model": draws,
            "chance": permuted.sort_values("permutation").error_rate[: len(draws)],
        }
        parts += [
            pd.DataFrame({"model": model, "origin": origin, "error_rate": rates})
            for origin, rates in samples.items()
        ]
    return ERROR_RATES.concat(parts)


def roc(predictions: pd.DataFrame) -> pd.DataFrame:
    """Each model's curve for the first classifier, whose area is its AUC."""
    from sklearn.metrics import roc_curve

    parts = []
    for model, own in _first(predictions).groupby("model", sort=False):
        false, true, _ = roc_curve(own.label, own.tournament_score)
        parts.append(
            pd.DataFrame({"model": model, "false_positive_rate": false, "true_positive_rate": true})
        )
    return ROC.concat(parts)


def questionnaire(subjects: pd.DataFrame, cohort: pd.DataFrame, name: str) -> pd.Series:
    try:
        return pd.Series(numbers(attribute(subjects, name).loc[cohort.subject]), cohort.index)
    except InputError as error:
        raise InputError(error.cause.replace("line", "subject sheet, subject"), error.fix) from None


def _baselines(
    cohort: pd.DataFrame, subjects: pd.DataFrame, settings: dict[str, Any]
) -> Iterator[dict[str, Any]]:
    y, listed = cohort.label, subjects.subject.nunique()

    def fixed(role: str, name: str, rule: str, score: pd.Series, called: Any) -> dict[str, Any]:
        scored = cohort.loc[score.index]
        return _scored(role, name, rule, scored, called, score.to_numpy(), listed)

    majority = fixed("baseline", "majority class", "constant", y * 0.0, [y.mean() > 0.5] * len(y))
    # A constant scores 0.5 in any cohort, so these have nothing to be uncertain about.
    yield majority | dict.fromkeys(
        ["balanced_accuracy_low", "balanced_accuracy_high", "auc_low", "auc_high"], CHANCE
    )

    def alone(
        role: str, name: str, x: Floats, classifier: str = "tree", is_group: bool = False
    ) -> dict[str, Any]:
        split = cohort.assign(group="") if is_group else cohort
        count = _UNGROUPED_FOLDS if is_group else settings.get("folds")
        procedure = Procedure(classifier, "none", x.shape[1], settings["seed"], count)
        folds, ranking = cross_validate(x, y.to_numpy(), procedure, group_numbers(split.group))
        row = _scored(role, name, classifier, split, folds.predicted, ranking, listed)
        return row | {"note": _UNGROUPED.format(settings["groups"]) if is_group else ""}

    for entry in settings["confounders"]:
        names, is_joint = ([entry], False) if isinstance(entry, str) else (entry, True)
        grouping = [key(name) == key(settings.get("groups") or "") for name in names]
        columns = (attribute(subjects, name).loc[cohort.subject] for name in names)
        x = np.hstack(list(map(_coded, columns, grouping)))
        for classifier in settings["classifiers"] if is_joint else ["tree"]:
            yield alone("confounder", " + ".join(names), x, classifier, any(grouping))
    for name, cutoffs in settings["questionnaires"].items():
        score = questionnaire(subjects, cohort, name)
        given = score.dropna()
        if y[given.index].nunique() < 2:
            raise InputError(f"'{name}' is not given for both classes", "Drop it from the config.")
        for cutoff in cutoffs:
            yield fixed("questionnaire", name, f"at least {cutoff:g}", given, given >= cutoff)
        if not cutoffs:
            yield alone("questionnaire", name, score.to_numpy(float)[:, None])


def _coded(values: pd.Series, is_category: bool) -> Floats:
    """A column of numbers as it is, and any other as one column for each of its values."""
    amounts = numbers(values, strict=False)
    if not is_category and np.isfinite(amounts).sum() > values.ne("").sum() / 2:
        return amounts[:, None]
    return pd.get_dummies(values.str.casefold()).to_numpy(float)


def _scored(
    role: str,
    model: str,
    classifier: str,
    cohort: pd.DataFrame,
    predicted: Any,
    ranking: Floats,
    listed: int,
) -> dict[str, Any]:
    y, groups = cohort.label.to_numpy(), group_numbers(cohort.group)
    return (
        dict.fromkeys(MODEL_SCORES.columns)
        | {"role": role, "model": model, "classifier": classifier, "verdict": "", "note": ""}
        | {"subjects": len(y), "cases": int(y.sum()), "coverage": len(y) / listed}
        | metrics_with_intervals(y, np.asarray(predicted, bool), ranking, groups)
    )


def _draws(predictions: pd.DataFrame, seed: int) -> Any:
    return thesis_draws(
        int((predictions.label != predictions.predicted).sum()), len(predictions), seed
    )


def _first(predictions: pd.DataFrame) -> pd.DataFrame:
    return predictions[predictions.classifier == predictions.classifier.iloc[0]]
