"""Small cohorts drawn from a study's subjects: how their scores scatter, and what the tests say.

Each is analysed as the study is, with its groups, strata and folds. Draws are independent given the
study's subjects, so an interval here is the error of having drawn few, and not that of the study.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from wearlab.designs.classification.models import matrix, procedure_of, shuffler
from wearlab.errors import InputError
from wearlab.jobs import progress
from wearlab.kinds import Settings
from wearlab.kinds.screening.tables import DRAWN_COHORTS, DRAWN_SCORES, DRAWN_TESTS
from wearlab.methods.screening.metrics import auc, confusion_metrics
from wearlab.methods.screening.permutation import (
    THESIS_DRAWS,
    exact_p,
    permuted_scores,
    thesis_draws,
    thesis_p,
)
from wearlab.methods.screening.procedure import Procedure
from wearlab.methods.screening.splits import group_numbers
from wearlab.methods.screening.validation import Validator
from wearlab.stats.subjects import ALPHA, wilson

_MEASURES = ["balanced_accuracy", "auc", "accuracy", "sensitivity", "specificity"]
_P_VALUES = {"exact": "p_value", "thesis": "thesis_p_value"}
_DESIGN = ["labels", "subjects", "cases"]
_MOST_TRIES = 1000


def drawn_cohorts(features: pd.DataFrame, cohort: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """The featured model in each cohort, with its true labels and with shuffled ones."""
    size, model = settings["drawn_cohorts"], settings["models"][settings["featured_model"]]
    table = matrix(features, cohort, model["phases"])
    procedure = procedure_of(model, settings["classifiers"][0], settings)
    rows = []
    for number in progress(range(size["cohorts"]), "drawing"):
        rng = np.random.default_rng([settings["seed"], number])
        drawn = draw(cohort, size["subjects"], size["cases"], rng)
        found = _analysed(table.loc[drawn.subject], drawn, procedure, int(rng.integers(2**32)))
        rows += [size | {"cohort": number} | row for row in found]
    return DRAWN_COHORTS.frame(rows)


def draw(cohort: pd.DataFrame, subjects: int, cases: int, rng: np.random.Generator) -> pd.DataFrame:
    """Nobody twice, and each class in two groups or more, so that one can be held out."""
    y, groups = cohort.label.to_numpy(), group_numbers(cohort.group)
    wanted = [(np.flatnonzero(y), cases), (np.flatnonzero(~y), subjects - cases)]
    if any(len(rows) < count for rows, count in wanted) or subjects >= len(y):
        cause = f"drawn_cohorts asks for {cases} cases and {subjects - cases} others"
        fix = f"Draw fewer: the study has {y.sum()} and {(~y).sum()}."
        raise InputError(cause, fix, "config.yaml")
    for _ in range(_MOST_TRIES):
        classes = [rng.choice(rows, count, replace=False) for rows, count in wanted]
        if all(np.ptp(groups[rows]) for rows in classes):
            return cohort.iloc[np.sort(np.concatenate(classes))]
    cause = "nearly every drawn cohort has a whole class in one group"
    raise InputError(cause, "Raise the sizes in drawn_cohorts.", "config.yaml")


def _analysed(
    table: pd.DataFrame, drawn: pd.DataFrame, procedure: Procedure, seed: int
) -> Iterator[dict[str, Any]]:
    """The shuffled labels are one further permutation, so the same others serve to test both."""
    validate = Validator(table.to_numpy(), procedure, group_numbers(drawn.group))
    shuffle = shuffler(drawn)
    permuted, error_rates = permuted_scores(validate, shuffle, range(THESIS_DRAWS), seed)
    for labels, y in (("true", drawn.label.to_numpy()), ("shuffled", shuffle(THESIS_DRAWS, seed))):
        predicted, ranking = validate(y).predicted, validate.tournament(y)
        metrics = confusion_metrics(y, predicted)
        draws = thesis_draws(int((predicted != y).sum()), len(y), seed)
        yield metrics | {
            "labels": labels,
            "auc": auc(ranking[y], ranking[~y]),
            "p_value": exact_p(metrics["balanced_accuracy"], permuted),
            "thesis_p_value": thesis_p(draws, error_rates),
        }


def scatter(cohorts: pd.DataFrame) -> pd.DataFrame:
    return DRAWN_SCORES.frame(
        dict(zip(_DESIGN, design, strict=True))
        | {"measure": measure, "cohorts": own[measure].count(), "median": own[measure].median()}
        | {f"centile_{centile}": own[measure].quantile(centile / 100) for centile in (5, 95)}
        | {"highest": own[measure].max()}
        for design, own in cohorts.groupby(_DESIGN, sort=False)
        for measure in _MEASURES
    )


def significant(cohorts: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for design, own in cohorts.groupby(_DESIGN, sort=False):
        for test, column in _P_VALUES.items():
            count = int((own[column] < ALPHA).sum())
            low, high = wilson(count, len(own))
            rows.append(
                dict(zip(_DESIGN, design, strict=True))
                | {"test": test, "cohorts": len(own), "significant": count}
                | {"rate": count / len(own), "rate_low": low, "rate_high": high}
            )
    return DRAWN_TESTS.frame(rows)
