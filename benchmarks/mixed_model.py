"""False alarms of the mixed model's tests, in simulated cohorts in which nothing differs.

    python benchmarks/mixed_model.py [SUBJECTS ...]

Each cohort has two groups and three phases, with movement as a covariate and a tenth of its trials
missing.
"""

import gc
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))

from mixed_cohorts import p_values

COHORTS = 300


def main(sizes: list[int]) -> None:
    p_values(1, 8)
    gc.freeze()  # statsmodels collects garbage at each correction, and all imports are now in
    for subjects in sizes:
        found = p_values(COHORTS, subjects, missing=0.1)
        alarms_pct = 100 * (found <= 0.05).sum() / found.count()
        print(f"{subjects} subjects, {found.count().max()} fitted:", alarms_pct.round(1).to_dict())


if __name__ == "__main__":
    main(list(map(int, sys.argv[1:])) or [8, 12, 24])
