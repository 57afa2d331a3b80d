"""The features that a model leans on: how the groups differ, and what they correlate with."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import special, stats

from wearlab.arrays import Floats, Ints
from wearlab.kinds.screening.tables import CORRELATIONS, FEATURE_TESTS, Z_SCORES
from wearlab.methods.screening.permutation import Shuffler
from wearlab.methods.screening.splits import group_numbers
from wearlab.stats.subjects import ALPHA, holm

_FOUND = ["subjects", "rho", "p_value"]
_MOST_FOR_EXACT = 7  # subjects, whose 5,040 orders are all tried
_PERMUTATIONS = 2000


def describe_features(
    model: str,
    table: pd.DataFrame,
    cohort: pd.DataFrame,
    selections: pd.DataFrame,
    keep: int,
    seed: int,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Mann-Whitney tests and z-scores of the ``keep`` features that most folds selected.

    They were selected on these same labels, so p-values are corrected over all its features.
    """
    selections = selections[selections.model == model].drop_duplicates("feature")
    cases, groups = cohort.label.to_numpy(), group_numbers(cohort.group)
    z = (table - table.mean()) / table.std().replace(0, np.nan)
    if _are_shared(groups):
        p_values = _grouped_p(z, cases, groups, seed)
    else:
        p_values = z.apply(lambda values: _mann_whitney(values[cases], values[~cases]))
    smallest_p = 1 / Shuffler(cases, groups=groups).arrangements()
    tests = pd.DataFrame(
        {
            "model": model,
            "selected_share": selections.set_index("feature").selected_share,
            "subjects": table.count(),
            "median_z_cases": z[cases].median(),
            "median_z_others": z[~cases].median(),
            "p_value": p_values,
            "p_corrected": pd.Series(holm(p_values.to_numpy()), p_values.index),
            "note": str(_hopeless(smallest_p, p_values.count())),
        }
    ).reset_index(names="feature")
    tests = tests[tests.selected_share > 0]
    tests = tests.sort_values(["selected_share", "p_value"], ascending=[False, True])[:keep]
    tests["tag"] = [f"F{number + 1}" for number in range(len(tests))]
    z_scores = (
        pd.DataFrame({"model": model, "tag": tag, "subject": z.index, "label": cases, "z": z[name]})
        for tag, name in zip(tests.tag, tests.feature, strict=True)
    )
    return FEATURE_TESTS.frame(tests), Z_SCORES.concat(z_scores)


def correlations(
    tests: pd.DataFrame,
    table: pd.DataFrame,
    cohort: pd.DataFrame,
    questionnaires: dict[str, pd.Series],
    seed: int,
) -> pd.DataFrame:
    """Spearman's correlation of each described feature with each questionnaire.

    The features were selected on labels that the questionnaires follow, so p-values are corrected
    over all the model's features.
    """
    if not questionnaires:
        return CORRELATIONS.frame()
    groups, parts = group_numbers(cohort.group), []
    for name, score in questionnaires.items():
        given = score.notna().to_numpy()
        x, y = table[given], score.to_numpy()[given]
        found = pd.DataFrame([_spearman(x[f].to_numpy(), y) for f in x], x.columns, _FOUND)
        if _are_shared(groups):
            grouped = _grouped_p(x, stats.rankdata(y), groups[given], seed)
            found["p_value"] = grouped.where(found.rho.notna())
        parts.append(found.assign(questionnaire=name))
    every = pd.concat(parts).reset_index(names="feature")
    every["p_corrected"] = holm(every.p_value.to_numpy())
    smallest_p = 2 / special.factorial(every.subjects)
    every["note"] = _hopeless(smallest_p, every.p_value.count())
    return CORRELATIONS.frame(tests[["model", "tag", "feature"]].merge(every, on="feature"))


def _spearman(x: Floats, y: Floats) -> tuple[int, float, float]:
    x, y = x[np.isfinite(x)], y[np.isfinite(x)]
    if len(x) < 3 or np.ptp(x) == 0 or np.ptp(y) == 0:
        return len(x), np.nan, np.nan
    rho, p_value = stats.spearmanr(x, y)
    if len(x) <= _MOST_FOR_EXACT:
        ranks = stats.rankdata(x), stats.rankdata(y)
        p_value = stats.permutation_test(
            ranks[:1], lambda own, axis: own @ ranks[1], permutation_type="pairings"
        ).pvalue
    return len(x), rho, max(p_value, 2 / special.factorial(len(x)))


def _mann_whitney(cases: pd.Series, others: pd.Series) -> float:
    if not (cases.count() and others.count()):
        return np.nan
    return stats.mannwhitneyu(cases.dropna(), others.dropna()).pvalue


def _are_shared(groups: Ints) -> bool:
    return bool(groups.max() + 1 < len(groups))


def _grouped_p(table: pd.DataFrame, values: Any, groups: Ints, seed: int) -> pd.Series:
    """A rank test of each feature, with its mean and SD from permutations that respect groups."""
    ranks = (table.rank() - table.rank().mean()).fillna(0).to_numpy()
    shuffle = Shuffler(values, groups=groups)
    permuted = np.array([shuffle(index, seed) for index in range(_PERMUTATIONS)]) @ ranks
    spread = pd.Series(permuted.std(axis=0), table.columns).replace(0, np.nan)
    z = (values @ ranks - permuted.mean(axis=0)) / spread
    return z.abs().map(lambda far: 2 * special.ndtr(-far))


def _hopeless(smallest_p: Any, tests: int) -> Any:
    return np.where(smallest_p * tests < ALPHA, "", "too few subjects to pass the correction alone")
