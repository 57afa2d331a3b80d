"""False alarms of the mixed model's tests, in simulated cohorts in which nothing differs.

python benchmarks/mixed_model.py [COHORTS]
"""

import sys
from pathlib import Path

import pandas as pd

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))

from mixed_cohorts import p_values

DESIGNS = {
    "one trial in each phase": {},
    "two trials, and responses that differ": {"repeats": 2, "response_sd": 4.0},
}


def main(cohorts: int) -> None:
    rows = {}
    for name, design in DESIGNS.items():
        for subjects in (8, 12, 24):
            found = p_values(cohorts, subjects, missing=0.1, **design).drop(
                columns="", errors="ignore"
            )
            rows[name, subjects] = {
                **100 * (found <= 0.05).sum() / found.count(),
                "fitted": found.count().max(),
            }
    print(pd.DataFrame(rows).T.round(1).to_string())


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 300)
