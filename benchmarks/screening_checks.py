"""Screening against simulated truth: python benchmarks/screening_checks.py CHECK [COHORTS]

CHECK is intervals, tests, leaks or control.
"""

import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import wearlab
from wearlab.methods.screening.procedure import Procedure

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
import screening_cohorts as cohorts

DESIGNS = {
    "48": ({"subjects": 48, "cases": 14, "features": 74}, None),
    "55": ({"subjects": 55, "cases": 23}, None),
    "40": ({"subjects": 40, "cases": 20, "features": 74}, None),
    "24": ({"subjects": 24, "cases": 11, "features": 4}, None),
    "48 in 5 folds": ({}, 5),
    "24 with 3 visits": ({"subjects": 24, "cases": 10, "visits": 3}, None),
    "120 at 6 sites": ({"subjects": 120, "cases": 40, "sites": 6}, None),
}


def intervals(count: int = 100) -> None:
    rows = {
        (name, effect): cohorts.coverage(Procedure(folds=folds), count, **design, effect=effect)
        for name, (design, folds) in DESIGNS.items()
        for effect in (0.0, 1.25)
    }
    for name, share in (("svm", 1), ("logistic", 2), ("forest", 4)):
        rows[name, 0.0] = cohorts.coverage(Procedure(name, folds=5), count // share)
    print(pd.DataFrame(rows).T.round(3).to_string())


def tests(count: int = 100) -> None:
    """With 20 permutations, 1 in 21 tables of noise should pass."""
    for name, (design, folds) in DESIGNS.items():
        tables = (cohorts.cohort(seed, **design) for seed in range(count))
        p_values = [
            wearlab.screen(x, y, groups=groups, folds=folds, permutations=20, seed=seed).p_value
            for seed, (x, y, groups) in enumerate(tables)
        ]
        print(f"{name}: p < 0.05 in {np.less(p_values, 0.05).sum()} of {count}")


def leaks(count: int = 20) -> None:
    warnings.simplefilter("ignore")
    for name, table in (cohorts.LEAKS | {"honest": cohorts.honest}).items():
        seeds = range(count * (15 if name == "honest" else 1))
        notes = (wearlab.screen(*table(seed), permutations=0, folds=2).notes for seed in seeds)
        print(f"{name}: noted in {sum('leak' in str(each) for each in notes)} of {len(seeds)}")


def control(count: int = 20) -> None:
    """With 20 permutations, the featured model must beat every model in every one of them."""
    for seed in range(1, count + 1):
        row = cohorts.control("thesis-screening", 20, seed).loc["sustained_motion"]
        print(
            f"seed {seed}: balanced accuracy {row.balanced_accuracy:.2f}, {row.verdict}", row.note
        )


if __name__ == "__main__":
    checks = {check.__name__: check for check in (intervals, tests, leaks, control)}
    checks[sys.argv[1]](*map(int, sys.argv[2:]))
