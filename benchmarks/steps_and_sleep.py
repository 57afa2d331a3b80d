"""Errors of `count_steps` and `detect_sleep` on public recordings.

    python benchmarks/steps_and_sleep.py FOLDER

The folder holds banglejs-steps, wisdm-watch and mmash. The rules were set with all three in view.
"""

import sys
from pathlib import Path

import numpy as np

import wearlab

sys.path.append(str(Path(__file__).parents[1] / "tests"))
import wrist_truth as truth


def counted_walks(folder: Path) -> None:
    errors, false, hours = [], 0, 0.0
    for file in sorted(folder.glob("*controlled/*")):
        stated, acc = truth.bangle(file)
        found = len(wearlab.count_steps(acc, truth.BANGLE_HZ))
        if not stated:
            false, hours = false + found, hours + len(acc) / truth.BANGLE_HZ / 3600
        elif file.parent.name == "controlled":
            errors.append(found / stated - 1)
        else:
            print(f"A long log: {found} steps, where another counter had {stated}")
    print(f"{len(errors)} walks: {np.abs(errors).mean():.1%} off, bias {np.mean(errors):.1%}")
    print(f"{hours:.1f} hours without steps: {false / hours:.0f} an hour")


def scripted(folder: Path) -> None:
    walks, others = [], []
    for file in sorted(folder.glob("data_*")):
        for activity, acc in truth.wisdm(file):
            if activity in truth.WALKING + truth.HANDS_ONLY:
                per_min = (
                    60 * truth.WISDM_HZ * len(wearlab.count_steps(acc, truth.WISDM_HZ)) / len(acc)
                )
                (walks if activity == truth.WALKING else others).append(per_min)
    print(f"{len(others)} tasks of the hands: {np.mean(others):.1f} false steps a minute")
    print(f"{sum(85 <= each <= 135 for each in walks)} of {len(walks)} walks at 85 to 135 a minute")


def nights(folder: Path) -> None:
    errors_min = []
    for person in sorted(folder.glob("user_*")):
        counts, in_bed_s = truth.mmash_night(person)
        if in_bed_s:
            main = wearlab.detect_sleep(counts, 1).periods.query("main")[["start_s", "end_s"]]
            longest = main.loc[(main.end_s - main.start_s).idxmax()]
            errors_min.append((longest.to_numpy() - in_bed_s) / 60)
    into, out = np.abs(errors_min).mean(axis=0)
    print(f"{len(errors_min)} nights: {into:.0f} min off into bed, and {out:.0f} min out of it")
    print("The medians:", np.median(np.abs(errors_min), axis=0).round())


if __name__ == "__main__":
    root = Path(sys.argv[1])
    counted_walks(root / "banglejs-steps")
    scripted(root / "wisdm-watch")
    nights(root / "mmash")
