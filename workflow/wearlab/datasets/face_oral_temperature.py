"""Spot readings of facial skin temperature by thermal camera, beside an oral thermometer."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from wearlab.cohort import Attribute, Item, Signal, Trial
from wearlab.datasets._source import Source
from wearlab.stream import sampled

SOURCE = Source(
    title="Facial and oral temperature",
    publisher="US Food and Drug Administration and the University of Maryland",
    citation="Wang et al. Infrared Thermography for Measuring Elevated Body Temperature: Clinical"
    " Accuracy, Calibration, and Evaluation. Sensors 22, 215 (2022). doi:10.3390/s22010215",
    references="wang2022 goldberger2000",
    terms="CC0 1.0.",
    home="https://doi.org/10.13026/3bhc-9065",
    extent="Group 1 (544 people, room at 20 to 24 °C), from a third party's copy.",
    repository="dkang1630/"
    "facial-and-oral-temperature-screening-Linear-Regression-Machine-Learning-Model",
    commit="c90ecfc1082842857d0d416ac6ad763d949c6217",
    sums=Path(__file__).with_suffix(".sha256"),
)
SHARD_SIZE = _PEOPLE = 544  # a person is a dozen numbers, far too little for a job
_FILE = "FLIR_group1.csv"
_SITES = {"forehead": "T_FHCC", "inner_eye": "canthiMax"}
_ROUNDS = 4


def subjects() -> dict[str, list[str]]:
    """People are named by their row, which is known before the file is downloaded."""
    return {f"{row:03d}": [_FILE] for row in range(1, _PEOPLE + 1)}


def load(folder: Path, subject: str) -> Iterator[Item]:
    """The rounds have no times of their own, and are set a second apart."""
    person = _people(folder.resolve() / _FILE)[int(subject) - 1]
    yield Attribute("sex", person["Gender"])
    for site, stem in _SITES.items():
        skin_c = np.array([person[f"{stem}{number + 1}"] for number in range(_ROUNDS)])
        yield Signal("1", "camera", site, sampled("temperature", 1.0, skin_c))
    oral = sampled("temperature", 1.0, np.array([person["aveOralM"]]))
    yield Signal("1", "thermometer", "mouth", oral, "reference")
    yield Trial("1", "visit", "rest", 0.0, float(_ROUNDS))


@cache
def _people(path: Path) -> list[dict[Any, Any]]:
    return pd.read_csv(path, header=2).to_dict("records")
