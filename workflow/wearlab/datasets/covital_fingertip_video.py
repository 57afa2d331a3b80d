"""CoVital: one minute of a fingertip on a phone's camera, with one oximeter reading."""

import json
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from wearlab.cohort import Item, Signal, Trial
from wearlab.datasets._source import Source
from wearlab.readers.common.dispatch import read
from wearlab.stream import sampled

_FOLDER = "spo2evaluation/preprocessing/test_data/20200327151500000000"
SOURCE = Source(
    title="CoVital fingertip video",
    publisher="The CoVital project",
    citation="CoVital project (2020). Spo2_evaluation, test recording of 27 March 2020.",
    references="covital2020",
    terms="No licence is stated. The project says that it means its data to be public.",
    extent="One 60 s clip from an iPhone 8, with a single reading from the other hand.",
    repository="CoVital-Project/Spo2_evaluation",
    commit="78df7e1e9142c43862d670b7d66336241338a6f5",
    path=f"{_FOLDER}/{{}}".format,
    sums=Path(__file__).with_suffix(".sha256"),
)


def subjects() -> dict[str, list[str]]:
    return {"PC000001": list(SOURCE.checksums)}


def load(folder: Path, subject: str) -> Iterator[Item]:
    streams = read(folder / f"{subject}.mp4")
    yield from (Signal("1", "phone", "finger", stream) for stream in streams)
    end_s = float(streams[0].time[-1] + 1 / streams[0].rate)
    bpm = json.loads((folder / "gt.json").read_text(encoding="utf-8"))["HR"]
    reading = sampled("hr", 1.0, np.full(int(end_s) + 1, float(bpm)))
    yield Signal("1", "oximeter", "finger", reading, "reference")
    yield Trial("1", "rest", "rest", 0.0, end_s)
