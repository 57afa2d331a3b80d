"""The features that a model leans on: how the groups differ, and what they correlate with."""

import numpy as np
import pandas as pd
from scipy import stats

from wearlab.kinds.screening.tables import CORRELATIONS, FEATURE_TESTS, Z_SCORES
from wearlab.stats.subjects import holm


def describe_features(
    model: str, table: pd.DataFrame, label: pd.Series, selections: pd.DataFrame, keep: int
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Mann-Whitney tests and z-scores of the ``keep`` features that most folds selected.

    They were selected on these same labels, so p-values are corrected over all its features.
    """
    selections = selections[selections.model == model].drop_duplicates("feature")
    cases = label.to_numpy()
    z = (table - table.mean()) / table.std().replace(0, np.nan)
    p_values = z.apply(lambda values: _mann_whitney(values[cases], values[~cases]))
    tests = pd.DataFrame(
        {
            "model": model,
            "selected_share": selections.set_index("feature").selected_share,
            "subjects": table.count(),
            "median_z_cases": z[cases].median(),
            "median_z_others": z[~cases].median(),
            "p_value": p_values,
            "p_corrected": pd.Series(holm(p_values.to_numpy()), p_values.index),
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
    tests: pd.DataFrame, table: pd.DataFrame, questionnaires: dict[str, pd.Series]
) -> pd.DataFrame:
    """Spearman's correlation of each described feature with each questionnaire."""
    rows = []
    for test in tests.to_dict("records"):
        for name, score in questionnaires.items():
            pair = pd.DataFrame({"x": table[test["feature"]].to_numpy(), "y": score}).dropna()
            defined = len(pair) > 2 and pair.nunique().min() > 1
            rho, p_value = stats.spearmanr(pair.x, pair.y) if defined else (np.nan, np.nan)
            found = {"subjects": len(pair), "rho": rho, "p_value": p_value}
            rows.append(test | {"questionnaire": name} | found)
    corrected = holm(np.array([row["p_value"] for row in rows]))
    return CORRELATIONS.frame(
        row | {"p_corrected": p} for row, p in zip(rows, corrected, strict=True)
    )


def _mann_whitney(cases: pd.Series, others: pd.Series) -> float:
    if not (cases.count() and others.count()):
        return np.nan
    return stats.mannwhitneyu(cases.dropna(), others.dropna()).pvalue
