"""MotionSense: a phone in a front trouser pocket, with one activity to a recording."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from wearlab.arrays import GRAVITY
from wearlab.cohort import Attribute, Item, Signal, Trial
from wearlab.datasets._source import Source
from wearlab.stream import sampled

SOURCE = Source(
    title="MotionSense",
    publisher="Queen Mary University of London",
    citation="Malekzadeh, Clegg, Cavallaro and Haddadi. Mobile Sensor Data Anonymization."
    " IoTDI 2019. doi:10.1145/3302505.3310068",
    references="malekzadeh2019",
    terms="MIT licence.",
    home="https://github.com/mmalekzadeh/motion-sense",
    extent="One short trial of five activities by 5 of 24 people, from a third party's unzipped"
    " copy whose signals were not compared with the authors' archives.",
    repository="oliveschonfeldt/EEE4114F-ML-Project-2025",
    commit="f359745269944bdf24d2fe2cfcc06f60cdf88e64",
    path="data/{}".format,
    sums=Path(__file__).with_suffix(".sha256"),
)
RATE_HZ = 50.0
_PEOPLE = "data_subjects_info.csv"
_ACTIVITIES = {
    "sit_13": "sitting",
    "wlk_15": "walking",
    "ups_12": "upstairs",
    "dws_11": "downstairs",
    "jog_16": "jogging",
}


def subjects() -> dict[str, list[str]]:
    return {
        subject: [_PEOPLE, *(_file(subject, trial) for trial in _ACTIVITIES)]
        for subject in ("02", "03", "04", "05", "06")
    }


def load(folder: Path, subject: str) -> Iterator[Item]:
    person = pd.read_csv(folder / _PEOPLE, encoding="utf-8-sig", index_col="code").loc[int(subject)]
    yield Attribute("sex", "male" if person["gender"] == 1 else "female")
    yield Attribute("age", str(person["age"]))
    # The files have no clock, so each is a session of its own.
    for trial, activity in _ACTIVITIES.items():
        acc_g = pd.read_csv(folder / _file(subject, trial))[["x", "y", "z"]].to_numpy()
        yield Signal(trial, "phone", "pocket", sampled("acc", RATE_HZ, acc_g * GRAVITY))
        yield Trial(trial, trial, activity, 0.0, len(acc_g) / RATE_HZ)


def _file(subject: str, trial: str) -> str:
    return f"B_Accelerometer_data/{trial}/sub_{int(subject)}.csv"
