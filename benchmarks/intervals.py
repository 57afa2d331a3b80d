"""How often the 95% intervals across subjects hold the truth, in simulated cohorts.

A t test raises a false alarm exactly when its interval misses.
"""

import sys
from pathlib import Path

import pandas as pd

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
import interval_cohorts as cohorts

COHORTS = 4000
SIZES = (5, 6, 12, 20)


def main() -> None:
    rows = {}
    for shape, quantities in (("normal", cohorts.NORMAL), ("skewed", cohorts.SKEWED)):
        for name, quantity in quantities.items():
            rows[f"{shape} {name}"] = [cohorts.of_mean(quantity, n, COHORTS) for n in SIZES]
    for name, draw in cohorts.CHANGES.items():
        rows[f"paired t, {name}"] = [cohorts.of_paired_t(draw, n, COHORTS) for n in SIZES]
        rows[f"Welch's t, {name}"] = [cohorts.of_welch_t(draw, n, COHORTS) for n in SIZES]
    print("Coverage in percent, by the number of subjects (for Welch's t, in each group)")
    print((100 * pd.DataFrame(rows, SIZES).T).round(1).to_string())


if __name__ == "__main__":
    main()
