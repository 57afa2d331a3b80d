"""The three RR studies with NeuroKit2's correction beside our methods.

Run: python benchmarks/rr_cleaning.py. It needs mitdb, galaxyppg and wearablehrv-example, in
resources/ or WEARLAB_MIRROR.
"""

from timing import DATA  # isort: skip

import sys
from functools import partial
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

from wearlab.datasets import galaxyppg, mitdb, wearablehrv_example
from wearlab.designs.agreement.rr_methods import COMPARED
from wearlab.kinds.rr_cleaning import study as rr_cleaning
from wearlab.kinds.rr_damage import study as rr_damage

sys.path.append(str(Path(__file__).parent.parent / "tests"))
from companion_study import run_study
from rr_peer import neurokit2

SETTINGS = {"seed": 0, "damaged_share": 0.05, "window_s": 150}
STUDIES = {
    "mitdb": (mitdb, rr_damage),
    "galaxyppg": (galaxyppg, rr_cleaning),
    "wearablehrv-example": (wearablehrv_example, rr_cleaning),
}


def main() -> None:
    if missing := [name for name in STUDIES if not (DATA / name).is_dir()]:
        sys.exit(f"{DATA} lacks {', '.join(missing)}. Set WEARLAB_MIRROR or run `make results`.")
    COMPARED["neurokit2"] = neurokit2
    for name, (dataset, study) in STUDIES.items():
        load = partial(dataset.load, DATA / name)
        with TemporaryDirectory() as folder:
            tables = run_study(study, load, list(dataset.subjects()), Path(folder), SETTINGS, True)
        print(f"{name}, with NeuroKit2 {version('neurokit2')}")
        print(tables[study.SCORES].drop(columns="note").round(3).to_string(index=False))


if __name__ == "__main__":
    main()
