import numpy as np
import pandas as pd
import pytest

from wearlab import InputError
from wearlab.designs.classification.assemble import assemble
from wearlab.store.tables import EXCLUSIONS

SETTINGS = {"label": "Diagnosis", "positive": None, "strata": ""}


def assembled(labels, **settings):
    ids = [f"s{n}" for n in range(len(labels))]
    subjects = pd.DataFrame({"subject": ids, "attribute": "diagnosis", "value": labels})
    columns = {
        "a": np.arange(len(ids), dtype=float),
        "flat": 1.0,
        "holed": [np.nan, *range(len(ids) - 1)],
    }
    features = pd.DataFrame(columns | {"subject": ids}).melt("subject", var_name="feature")
    return assemble(features, subjects, EXCLUSIONS.frame(), SETTINGS | settings)


def test_the_output_says_how_each_oddity_was_handled():
    cohort, exclusions, counts = assembled(["yes", "1", "YES", "no", "0", "No", ""])
    assert list(cohort.label) == [True] * 3 + [False] * 3
    assert list(exclusions.subject) == ["s6"]
    assert list(counts["count"]) == [7, 7, 6, 3, 3, 1, 1]


@pytest.mark.parametrize("labels", [["no"] * 8, ["yes"] + ["no"] * 7])
def test_one_class_or_too_few_is_refused(labels):
    with pytest.raises(InputError):
        assembled(labels)


def test_an_unknown_column_gets_the_nearest():
    with pytest.raises(InputError, match="Did you mean 'diagnosis'"):
        assembled(["yes", "no"] * 3, label="diagnoses")
