"""Patches of forehead from field video. They hold no face, so they test decoding and refusal."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from wearlab.cohort import Attribute, Exclusion, Item, Signal
from wearlab.datasets._source import Source
from wearlab.errors import CodeError, InputError
from wearlab.readers.video import face_streams

SOURCE = Source(
    title="Forehead video patches",
    publisher="Dasari, Arul Prakash, Jeni and Tucker",
    citation="Dasari et al. Evaluation of biases in remote photoplethysmography methods. npj"
    " Digital Medicine (2021). doi:10.1038/s41746-021-00462-z",
    references="dasari2021",
    terms="MIT licence.",
    extent="5 of the forehead clips recorded in India.",
    repository="ananyananda-dasari/bias-eval-rppg",
    commit="82f6d8083e35900248c9aa02992fdcea6efeb01c",
    sums=Path(__file__).with_suffix(".sha256"),
)
_RATES = "Ground_Truth/India_GT.csv"


def subjects() -> dict[str, list[str]]:
    clips = (name for name in SOURCE.checksums if name != _RATES)
    return {Path(name).stem.removesuffix("_forehead"): [name, _RATES] for name in clips}


def load(folder: Path, subject: str) -> Iterator[Item]:
    mean_bpm = pd.read_csv(folder / _RATES, encoding="utf-8-sig", index_col=0).iloc[:, 0]
    yield Attribute("mean_bpm", f"{mean_bpm[subject]:g}")
    clip = subjects()[subject][0]
    try:
        streams = face_streams(folder / clip)
    except CodeError:
        raise
    except InputError as error:
        yield Exclusion(error.reason, "1", "camera", "forehead", file=clip)
    else:
        yield from (Signal("1", "camera", "forehead", stream) for stream in streams)
