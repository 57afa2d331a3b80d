"""How often each permutation test is significant on pure noise, and the exact test's power."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from wearlab.arrays import Bools, Floats
from wearlab.designs.rows import Row, Tables
from wearlab.errors import InputError
from wearlab.kinds.calibration.tables import CALIBRATION, CALIBRATION_RUNS
from wearlab.methods.screening.labels import FEWEST_IN_CLASS
from wearlab.methods.screening.metrics import confusion_metrics
from wearlab.methods.screening.permutation import (
    THESIS_DRAWS,
    Shuffler,
    as_good,
    each_permuted_score,
    thesis_draws,
    thesis_p,
)
from wearlab.methods.screening.procedure import Procedure
from wearlab.methods.screening.validation import Validator
from wearlab.stats.subjects import ALPHA, wilson

WANTED_POWER = 0.8


@dataclass(frozen=True)
class _Cohort:
    effect_sd: float
    subjects: int
    cases: int
    cohort: int
    permutations: int


def measure(share: tuple[int, int], settings: Row) -> Tables:
    """One part of the simulated cohorts. No row depends on the number of parts."""
    part, parts = share
    runs = (_run(cohort, settings) for cohort in _plan(settings)[part::parts])
    return {CALIBRATION_RUNS: CALIBRATION_RUNS.frame(runs)}


def conclude(measured: dict[str, pd.DataFrame], subjects: pd.DataFrame, settings: Row) -> Tables:
    return {CALIBRATION: summarise(measured[CALIBRATION_RUNS.name])}


def summarise(rows: pd.DataFrame) -> pd.DataFrame:
    """The share of cohorts with p < 0.05, by test, effect and size."""
    design = ["effect_sd", "subjects", "cases", "permutations"]
    summary: list[dict[str, Any]] = []
    for key, runs in rows.groupby(design):
        cell = dict(zip(design, key, strict=True))
        cell["measure"] = "power" if cell["effect_sd"] else "false_positives"
        summary.append(cell | {"test": "exact"} | _rate(runs.exact_significant))
        if runs.thesis_p_value.notna().all():
            summary.append(cell | {"test": "thesis"} | _rate(runs.thesis_p_value < ALPHA))
    for row in summary:
        enough = (
            other["subjects"]
            for other in summary
            if other["effect_sd"] == row["effect_sd"] != 0 and other["rate"] >= WANTED_POWER
        )
        row["subjects_needed"] = min(enough, default=None)
    return CALIBRATION.frame(summary).astype({"subjects_needed": "Int64"})


def _plan(settings: dict[str, Any]) -> list[_Cohort]:
    """The noise cohorts, then those with an effect, which keep the same share of cases."""
    subjects, cases = settings["subjects"], settings["cases"]
    plan = [
        _Cohort(0.0, subjects, cases, i, settings["permutations"])
        for i in range(settings["cohorts"])
    ]
    plan += [
        _Cohort(effect, size, round(size * cases / subjects), i, settings["power_permutations"])
        for effect in sorted(set(map(float, settings["effects"])) - {0.0})
        for size in sorted(set(settings["sizes"]))
        for i in range(settings["power_cohorts"])
    ]
    for cohort in plan:
        if min(cohort.cases, cohort.subjects - cohort.cases) < FEWEST_IN_CLASS:
            raise InputError(
                f"a cohort of {cohort.subjects} would have {cohort.cases} cases",
                f"Choose sizes that leave {FEWEST_IN_CLASS} or more subjects in each class.",
            )
        if 1 / (1 + cohort.permutations) >= ALPHA:
            cause = f"{cohort.permutations} permutations cannot give p < {ALPHA}"
            raise InputError(cause, f"Use {1 / ALPHA:g} or more.")
    return plan


def _run(cohort: _Cohort, settings: dict[str, Any]) -> dict[str, Any]:
    rng = np.random.default_rng([settings["seed"], cohort.subjects, cohort.cohort])
    x, y = _simulate(cohort, settings, rng)
    seed = int(rng.integers(2**32))
    validate = Validator(x, Procedure(n_features=settings["keep"], seed=settings["seed"]))
    predicted = validate(y).predicted
    observed = confusion_metrics(y, predicted)["balanced_accuracy"]

    wanted_by_thesis = 0 if cohort.effect_sd else THESIS_DRAWS
    error_rates, at_least_as_good, significant, which = [], 0, True, range(cohort.permutations)
    for score, error_rate in each_permuted_score(validate, Shuffler(y), which, seed):
        error_rates.append(error_rate)
        at_least_as_good += int(as_good(observed, score))
        significant = (1 + at_least_as_good) / (1 + cohort.permutations) < ALPHA
        if not significant and len(error_rates) >= wanted_by_thesis:
            break  # further permutations can only raise the p-value
    draws = thesis_draws(int((predicted != y).sum()), len(y), seed)
    return vars(cohort) | {
        "balanced_accuracy": observed,
        "permutations_run": len(error_rates),
        "exact_significant": significant,
        "thesis_p_value": thesis_p(draws, error_rates) if wanted_by_thesis else np.nan,
    }


def _simulate(
    cohort: _Cohort, settings: dict[str, Any], rng: np.random.Generator
) -> tuple[Floats, Bools]:
    """Independent standard normal features, the first few of them shifted in the cases."""
    x = rng.normal(size=(cohort.subjects, settings["features"]))
    y = np.arange(cohort.subjects) < cohort.cases
    x[y, : settings["planted"]] += cohort.effect_sd
    return x, y


def _rate(significant: pd.Series) -> dict[str, Any]:
    count, cohorts = int(significant.sum()), len(significant)
    low, high = wilson(count, cohorts)
    rates = {"rate": count / cohorts, "rate_low": low, "rate_high": high}
    return {"cohorts": cohorts, "significant": count} | rates
