"""Photographs of throats from the web, sorted by eye into pharyngitis or none."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path

from wearlab.cohort import Attribute, Item, Signal
from wearlab.datasets._source import Source
from wearlab.readers.common.dispatch import read

SOURCE = Source(
    title="Throat photographs with and without pharyngitis",
    publisher="Yoo and colleagues, from the web",
    citation="Yoo, Choi, Jang, Oh, Ryu. Toward automated severe pharyngitis detection with"
    " smartphone camera using deep learning networks. Computers in Biology and Medicine 125,"
    " 103980 (2020). doi:10.1016/j.compbiomed.2020.103980",
    references="yoo2020",
    terms="CC BY 4.0, by a second-hand account. No consent of the people shown is mentioned, so"
    " do not republish the pictures.",
    home="https://data.mendeley.com/datasets/8ynyhnj2kz/2",
    extent="All 362 photographs, from a third party's copy that was not compared with Mendeley.",
    repository="jinchiwei/pharynphoto",
    commit="357e6e6e722bf6836b6f2723ff40d42e759fd448",
    path="data/raw/{}".format,
    sums=Path(__file__).with_suffix(".sha256"),
)
IN_VIEW = PEOPLE_UNKNOWN = True
SHARD_SIZE = 362  # a photograph is far too little for a job


@cache
def subjects() -> dict[str, list[str]]:
    """Numbered in the order of their checksums, since folders and file names tell the label."""
    files = sorted(SOURCE.checksums, key=SOURCE.checksums.__getitem__)
    return {f"{number:03d}": [file] for number, file in enumerate(files, 1)}


def load(folder: Path, subject: str) -> Iterator[Item]:
    (file,) = subjects()[subject]
    yield Attribute("diagnosis", "yes" if file.startswith("yes_") else "no")
    (colour,) = read(folder / file, format="photograph")
    yield Signal("1", "camera", "throat", colour)
