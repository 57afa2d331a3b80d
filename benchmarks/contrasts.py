"""Coverage and false alarms of a physiology study's contrasts, on simulated subjects' values."""

from collections.abc import Iterable

import numpy as np

from wearlab.stats.groups import shuffled_p, welch_interval
from wearlab.stats.subjects import ALPHA, Interval, mean_interval, sign_flip_p

COHORTS, TESTED = 1000, 200  # intervals are cheaper than permutations
# Each has mean 0. A lognormal measure is normal on the scale that it is tested on.
SHAPES = {
    "normal": lambda rng, n: rng.normal(size=n),
    "skewed measure": lambda rng, n: rng.exponential(size=n) - rng.exponential(size=n),
    "skewed change": lambda rng, n: rng.exponential(size=n) - 1,
}


def covered(intervals: Iterable[Interval]) -> float:
    return float(np.mean([low <= 0 <= high for low, high in intervals]))


def main() -> None:
    print("shape, subjects: coverage and false alarms between phases; between groups")
    for name, draw in SHAPES.items():
        for count in (6, 12, 20):
            rng = np.random.default_rng(count)
            cohorts = [draw(rng, count) for _ in range(COHORTS)]
            halves = [np.split(values, 2) for values in cohorts]
            print(
                f"{name}, {count}:",
                f"{covered(mean_interval(x, np.ones(count)) for x in cohorts):.1%}",
                f"{np.mean([sign_flip_p(x, 0) <= ALPHA for x in cohorts[:TESTED]]):.1%};",
                f"{covered(welch_interval(*two) for two in halves):.1%}",
                f"{np.mean([shuffled_p(*two, 0) <= ALPHA for two in halves[:TESTED]]):.1%}",
            )


if __name__ == "__main__":
    main()
