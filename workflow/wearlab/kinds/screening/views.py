"""Screening scores rearranged for the tables that people read, with the published figures."""

import pandas as pd

import wearlab.papers.scism2020.published as thesis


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
    if (drawn.subjects.iloc[0], drawn.cases.iloc[0]) != (thesis.SUBJECTS, thesis.CASES):
        return drawn
    best = dict(zip(thesis.METRICS, thesis.MODELS["sustained_motion"], strict=True))
    best["balanced_accuracy"] = (best["sensitivity"] + best["specificity"]) / 2
    return drawn.assign(published_value=drawn.measure.map(best))


def selected(selections: pd.DataFrame) -> pd.DataFrame:
    """Selection does not depend on the classifier, so one of them stands for all."""
    rows = selections[selections.classifier == selections.classifier.iloc[0]]
    rows = rows[(rows.selected_share > 0) | (rows.note != "")].drop(columns="classifier")
    return rows.sort_values(["model", "selected_share"], ascending=[True, False], kind="stable")
