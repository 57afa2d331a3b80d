"""Join features to labels, and account for whoever cannot be screened."""

from dataclasses import asdict
from typing import Any

import pandas as pd

from wearlab.cohort import Exclusion
from wearlab.designs.classification.tables import COHORT, COHORT_COUNTS
from wearlab.designs.sheet import attribute
from wearlab.methods.screening.labels import check_classes, parse_labels
from wearlab.methods.screening.splits import check_groups, group_numbers
from wearlab.store.exclusions import nothing_left
from wearlab.store.tables import EXCLUSIONS


def assemble(
    features: pd.DataFrame,
    subjects: pd.DataFrame,
    exclusions: pd.DataFrame,
    settings: dict[str, Any],
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """The cohort, the exclusions and the counts."""
    if features.empty:
        raise nothing_left(exclusions)
    text = attribute(subjects, settings["label"])
    labels = pd.Series(parse_labels(text, settings["positive"]), text.index)
    measured = labels[labels.index.isin(features.subject)]
    no_label = asdict(Exclusion(f"no value for '{settings['label']}'", stage="labels"))
    unlabelled = EXCLUSIONS.frame({"subject": s, **no_label} for s in labels.index[labels.isna()])
    label = measured.dropna() == 1
    check_classes(label.to_numpy())
    strata, groups = (
        attribute(subjects, name).str.casefold() if name else ""
        for name in (settings["strata"], settings.get("groups"))
    )
    cohort = COHORT.frame(
        label.to_frame("label").assign(stratum=strata, group=groups).reset_index(names="subject")
    )
    check_groups(label.to_numpy(), numbered := group_numbers(cohort.group))
    table = features.pivot(index="subject", columns="feature", values="value").loc[label.index]
    counts = [
        ("subjects listed", len(labels), ""),
        ("with features", len(measured), "the others are in the exclusions table"),
        ("and a label", len(label), "these are scored"),
        ("of whom cases", label.sum(), f"by the column '{settings['label']}'"),
        ("features", table.shape[1], ""),
        (
            "with a missing value",
            table.isna().any().sum(),
            "filled in from each fold's training set",
        ),
        ("constant or all missing", (table.nunique() < 2).sum(), "never selected"),
    ]
    if name := settings.get("groups"):
        alone = f"; {cohort.group.eq('').sum()} subjects have none and stand alone"
        counts.append(
            ("groups", numbered.max() + 1, f"by '{name}'" + alone * ("" in set(cohort.group)))
        )
    return (
        cohort,
        EXCLUSIONS.concat([exclusions, unlabelled]).sort_values(
            ["subject", "stage"], kind="stable"
        ),
        COHORT_COUNTS.frame(pd.DataFrame(counts, columns=COHORT_COUNTS.columns)),
    )
