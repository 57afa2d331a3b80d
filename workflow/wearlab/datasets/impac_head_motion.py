"""IMPAC: the head's pose during resting fMRI, in children with and without autism.

The pose is differenced into what a sensor on the head would give, gravity aside. Scans that failed
the visual check are kept: they move more, so leaving them out would select on the features.
"""

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.cohort import Attribute, Exclusion, Item, Signal, Trial
from wearlab.datasets._source import Source
from wearlab.stream import sampled

SOURCE = Source(
    title="IMPAC head motion",
    publisher="The organisers of the Imaging-Psychiatry Challenge of 2018",
    citation="Traut et al. Insights from an autism imaging biomarker challenge: Promises and"
    " threats to biomarker discovery. NeuroImage 255, 119171 (2022)."
    " doi:10.1016/j.neuroimage.2022.119171",
    references="traut2022",
    terms="No licence is stated. The scans are understood to be ABIDE's, which allows"
    " non-commercial research.",
    extent="The head's pose in the 510 children under 13, of 1,150 people, from the organisers'"
    " own repository.",
    repository="ramp-kits/autism",
    commit="e85f1f97106127efd528aafdb781a4c0e880edcd",
    path="data/{}".format,
    sums=Path(__file__).with_suffix(".sha256"),
)
CAVEAT = (
    "This is slow motion of children lying still in a scanner, not a wearable's, and the diagnosis"
    " is autism, not the thesis's anxiety or depression. It is no tool for diagnosis."
)
SHARD_SIZE = 510  # a child is a few hundred rows, far too little for a job
_TABLES = ["participants.csv", "fmri_repetition_time.csv"]
_TWICE_LISTED = {  # pairs of IDs with identical files; a pair's other half may be over 13
    *("1116857503192028252", "16492881644309151456"),
    *("13208229676097712929", "13412900432960043095"),
    *("12107537074620002027", "2343054830914355262"),
    *("13171514902629030045", "8010122542433120572"),
}
_HEAD_RADIUS_MM = 50.0
_MOST_DISPLACEMENT_MM = 10.0  # from one volume to the next, on average: a head coil has no room


@cache
def subjects() -> dict[str, list[str]]:
    return {name.split("/")[2]: [*_TABLES, name] for name in SOURCE.checksums if "/" in name}


def load(folder: Path, subject: str) -> Iterator[Item]:
    child = _people(folder.resolve())[subject]
    yield Attribute("diagnosis", {"1": "yes", "0": "no"}[child["asd"]])
    yield Attribute("sex", {"F": "female", "M": "male"}[child["sex"]])
    yield Attribute("age", child["age"])
    yield Attribute("site", f"site {child['site']}")

    file = subjects()[subject][-1]
    pose = np.loadtxt(folder / file)
    turn_rad, shift_mm = np.radians(pose[:, :3]), pose[:, 3:]
    if subject in _TWICE_LISTED:
        yield Exclusion("the same recording is listed under another ID", file=file)
    elif (moved_mm := _displacement_mm(turn_rad, shift_mm)) > _MOST_DISPLACEMENT_MM:
        yield Exclusion(f"a failed registration: {moved_mm:.0f} mm a volume", file=file)
    else:
        rate_hz = 1 / float(child["repetition_time"])
        acc = np.diff(shift_mm, 2, axis=0) * rate_hz**2
        gyro = np.diff(turn_rad, axis=0) * rate_hz
        yield Signal("1", "scanner", "head", sampled("linear_acc", rate_hz, acc, unit="mm/s²"))
        yield Signal("1", "scanner", "head", sampled("gyro", rate_hz, gyro))
        yield Trial("1", "1", "lying still", 0.0, len(pose) / rate_hz)


def _displacement_mm(turn_rad: Floats, shift_mm: Floats) -> float:
    steps_mm = np.diff(np.hstack([_HEAD_RADIUS_MM * turn_rad, shift_mm]), axis=0)
    return float(np.abs(steps_mm).sum(axis=1).mean())


@cache
def _people(folder: Path) -> dict[Any, dict[Any, Any]]:
    """IDs are text, since many overflow an integer."""
    tables = [pd.read_csv(folder / name, dtype=str).set_index("subject_id") for name in _TABLES]
    return pd.concat(tables, axis=1).to_dict("index")
