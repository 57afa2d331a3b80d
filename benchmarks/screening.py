"""The permutation test against scikit-learn's, on one core: python benchmarks/screening.py"""

from timing import cpu_seconds  # isort: skip

import runpy
from functools import partial
from pathlib import Path

import numpy as np
from sklearn.model_selection import LeaveOneOut, cross_val_predict, permutation_test_score

import wearlab
from wearlab.methods.screening.procedure import Procedure
from wearlab.methods.screening.validation import Validator

SUBJECTS, CASES, FEATURES, KEEP, PERMUTATIONS = 48, 14, 74, 13, 20
PEER = Path(__file__).parents[1] / "tests" / "screening" / "sklearn_peer.py"


def main() -> None:
    x = np.random.default_rng(0).normal(size=(SUBJECTS, FEATURES))
    y = np.arange(SUBJECTS) < CASES
    peer = runpy.run_path(str(PEER))["pipeline"](KEEP, 0)

    def ours() -> np.ndarray:
        return wearlab.screen(x, y, n_features=KEEP, permutations=PERMUTATIONS).predictions.values

    def theirs() -> object:
        return permutation_test_score(peer, x, y, cv=LeaveOneOut(), n_permutations=PERMUTATIONS)

    if not np.array_equal(ours(), cross_val_predict(peer, x, y, cv=LeaveOneOut())):
        raise SystemExit("The predictions differ.")
    our_s, their_s = cpu_seconds(ours), cpu_seconds(theirs, repeats=1)
    print(f"{SUBJECTS} x {FEATURES}, {KEEP} kept, {PERMUTATIONS} permutations, same predictions")
    print(f"permutation_test_score {their_s:.2f} s, wearlab {our_s:.3f} s: {their_s / our_s:.0f}x")
    print(f"{1e6 * our_s / SUBJECTS / (PERMUTATIONS + 1):.0f} µs a fold")
    for name in ("logistic", "tree", "forest"):
        once = partial(Validator(x, Procedure(name, n_features=KEEP)), y)
        once_s = cpu_seconds(once, repeats=2)
        print(f"{name}: {once_s:.3f} s for {SUBJECTS} folds")


if __name__ == "__main__":
    main()
