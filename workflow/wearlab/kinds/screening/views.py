"""Screening scores rearranged for the tables that people read, with the published figures."""

import pandas as pd

_Figures = dict[str, tuple[float, ...]]
_METRICS = ["accuracy", "sensitivity", "specificity", "auc"]
_THESIS_MODELS: _Figures = {
    "initial_motion": (0.52, 0.36, 0.59, 0.39),
    "sustained_motion": (0.75, 0.64, 0.79, 0.81),
}
_THESIS_SUBJECTS, _THESIS_CASES = 48, 14
_THESIS_QUESTIONNAIRES: _Figures = {
    "internalizing at least 70": (0.70, 0.00, 1.00, 0.83),
    "internalizing at least 55": (0.72, 0.29, 0.91, 0.83),
    "anxiety at least 70": (0.77, 0.21, 1.00, 0.80),
    "anxiety at least 55": (0.70, 0.43, 0.82, 0.80),
    "depressive at least 70": (0.77, 0.21, 1.00, 0.78),
    "depressive at least 55": (0.73, 0.43, 0.85, 0.78),
}


def models(scores: pd.DataFrame, published: str) -> pd.DataFrame:
    if not published:
        return scores
    return scores.assign(published=(scores.role == "model").map({True: published, False: ""}))


def drawn_scores(drawn: pd.DataFrame, scores: pd.DataFrame, model: str) -> pd.DataFrame:
    """Beside the whole study's figures and, for cohorts of its size, the thesis's best."""
    whole = scores[(scores.role == "model") & (scores.model == model)].iloc[0]
    drawn = drawn.assign(
        whole_study=drawn.measure.map(whole).astype(float).where(drawn.labels == "true"),
        study_subjects=whole.subjects,
    )
    if (drawn.subjects.iloc[0], drawn.cases.iloc[0]) != (_THESIS_SUBJECTS, _THESIS_CASES):
        return drawn
    best = dict(zip(_METRICS, _THESIS_MODELS["sustained_motion"], strict=True))
    best["balanced_accuracy"] = (best["sensitivity"] + best["specificity"]) / 2
    return drawn.assign(published_value=drawn.measure.map(best))


def table_2(scores: pd.DataFrame) -> pd.DataFrame:
    rows = scores[(scores.role == "questionnaire") & (scores.classifier != "tree")]
    rows = _with_published(rows, rows.model + " " + rows.classifier, _THESIS_QUESTIONNAIRES)
    tests = ["permutations", "p_value", "p_corrected", "thesis_p_value", "verdict", "note"]
    rows = rows.drop(columns=["role", *tests])
    return rows.rename(columns={"model": "questionnaire", "classifier": "cutoff"})


def table_3(scores: pd.DataFrame) -> pd.DataFrame:
    rows = scores[(scores.role == "model") & (scores.classifier == scores.classifier.iloc[0])]
    return _with_published(rows, rows.model, _THESIS_MODELS).drop(columns="role")


def table_4(correlations: pd.DataFrame) -> pd.DataFrame:
    return correlations[correlations.p_value < 0.05]


def selected(selections: pd.DataFrame) -> pd.DataFrame:
    """Selection does not depend on the classifier, so one of them stands for all."""
    rows = selections[selections.classifier == selections.classifier.iloc[0]]
    rows = rows[(rows.selected_share > 0) | (rows.note != "")].drop(columns="classifier")
    return rows.sort_values(["model", "selected_share"], ascending=[True, False], kind="stable")


def _with_published(rows: pd.DataFrame, keys: pd.Series, figures: _Figures) -> pd.DataFrame:
    published = pd.DataFrame.from_dict(figures, "index", columns=_METRICS).add_prefix("published_")
    return rows.join(published.reindex(keys).set_axis(rows.index))
