"""Patches of forehead from field video. They hold no face, so they test decoding and refusal."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from wearlab.cohort import Attribute, Exclusion, Item, Signal
from wearlab.datasets._source import Source
from wearlab.errors import InputError
from wearlab.readers.video import face_streams

SOURCE = Source(
    title="Forehead video patches",
    publisher="Dasari, Arul Prakash, Jeni and Tucker",
    citation="Dasari et al. Evaluation of biases in remote photoplethysmography methods. npj"
    " Digital Medicine (2021). doi:10.1038/s41746-021-00462-z",
    terms="MIT licence.",
    home="https://github.com/ananyananda-dasari/bias-eval-rppg",
    extent="5 of the forehead clips recorded in India.",
    repository="ananyananda-dasari/bias-eval-rppg",
    commit="82f6d8083e35900248c9aa02992fdcea6efeb01c",
    path=str,
    sums="""
196d1711ae9a192c2388337df074f1fd2b0a4093c8b1405dc131705d28d933e6  Data/India/video10_forehead.avi
97264b12a8d04d54ef8d66020f206125de9510c098e5da8d2da81c054b66b6d8  Data/India/video19_forehead.avi
1d4ea352233d5b63863a0126daa3048ac64b61d098d86cd21d62ac2490d3aa62  Data/India/video1_forehead.avi
67b5ac7741724c9825eb58163ca2e9a751fac1844e70a0026c099fbac5e7b95e  Data/India/video28_forehead.avi
ed60bb3230a908bf494bcffe58f88579de399b116611a41fce7ea3267c9eba1a  Data/India/video37_forehead.avi
e176aca7957f75cc4f97c865a48673122849e204f3bbb935e1c98af504bff60d  Ground_Truth/India_GT.csv
""",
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
    except InputError as error:
        yield Exclusion(error.reason, "1", "camera", "forehead", file=clip)
    else:
        yield from (Signal("1", "camera", "forehead", stream) for stream in streams)
