"""Cohorts in which nothing differs, for the false alarms of the mixed model."""

import numpy as np
import pandas as pd

from wearlab.designs.periods.measures import MEASURES
from wearlab.designs.periods.model import mixed_models
from wearlab.designs.periods.tables import MODEL_TESTS

PHASES = ["rest", "task", "recovery"]


def cohort(rng, subjects, repeats=1, missing=0.0, response_sd=0.0):
    """Rows of measures, and each subject's group. People differ in level, and may in response."""
    names = [f"S{number:02}" for number in range(subjects)]
    index = pd.MultiIndex.from_product([names, PHASES, range(repeats)])
    rows = index.to_frame(index=False, name=["subject", "activity", "repeat"])
    level = np.repeat(rng.normal(70, 8, subjects), 3 * repeats)
    response = np.repeat(rng.normal(0, response_sd, 3 * subjects), repeats)
    bpm = level + response + rng.normal(0, 4, len(rows))
    rows = rows.assign(
        session="1",
        trial=rows.activity + rows.repeat.astype(str),
        device="band",
        site="wrist",
        start_s=rows.index * 60.0,
        duration_s=60.0,
        hr_bpm=np.where(rng.random(len(rows)) < missing, np.nan, bpm),
        movement_mg=rng.lognormal(2, 0.5, len(rows)),
        **{f"{measure.stem}_coverage": 1.0 for measure in MEASURES},
    )
    return rows, pd.Series(np.resize(["a", "b"], subjects), names)


def fitted(rows, groups, covariates=(), cells=None):
    settings = {"measures": ["hr_bpm"], "covariates": list(covariates)}
    return mixed_models(rows, groups, pd.DataFrame(cells, rows.index), settings)


def p_values(cohorts, subjects, **design):
    """A row for each cohort, and a column for each term."""
    rng = np.random.default_rng(subjects)
    tests = (fitted(*cohort(rng, subjects, **design), ["movement"]) for _ in range(cohorts))
    return pd.DataFrame(each[MODEL_TESTS].set_index("term").p_value for each in tests)
