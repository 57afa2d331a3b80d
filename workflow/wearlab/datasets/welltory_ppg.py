"""Mean colours of a fingertip on volunteers' own phones, beside a chest strap's intervals."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from wearlab.cohort import Item, Signal, Trial
from wearlab.datasets._source import Source
from wearlab.stream import timed

SOURCE = Source(
    title="Welltory PPG",
    publisher="Welltory",
    citation="Neshitov, Tyapochkin, Smorodnikova, Pravdin. Wavelet Analysis and Self-Similarity of"
    " Photoplethysmography Signals for HRV Estimation and Quality Assessment. Sensors 21, 6798"
    " (2021). doi:10.3390/s21206798",
    terms="CC0 1.0. The authors ask for the citation.",
    home="https://github.com/Welltory/welltory-ppg-dataset",
    extent="10 of 21 recordings. Which belong to one person is not given.",
    repository="Welltory/welltory-ppg-dataset",
    commit="3b506e9c97c45b89695e87f1d667fe8a033e24fa",
    path="data/{}".format,
    sums="""
dd56f78dd758af79749c0c301ab8f9bec46270970983ac844df7263a6cd77a31  subject_01/PPG.csv
addb1907d961e7d8f4690c48bd7ecb320d07943b4ffa97f51e92d637ee789dea  subject_01/RR.txt
d31dcd62c5a99fe483f881d1e8fc67f9685fcbd911cde211caa1b40aa1e1c75e  subject_02/PPG.csv
46ea24e3b0423de8b2adcfa267de5db50a9cce07f1852e80184ddc401243f030  subject_02/RR.txt
893efb657f99cb4ce42c2a1c0fa03b1b2bf2a5a4e27cd273f73afdca3adf3978  subject_03/PPG.csv
c45a491aaa18ece40f28b91ac49f9b90f0fe3185752a4fcb3d9e2079de5e3622  subject_03/RR.txt
2d0a8b0af7f6175475c38389b87c9b5f4ab17893d2ab3d14fdc48c899d973bf1  subject_04/PPG.csv
fb8126daa0ab304520c74a05ae50a137828c777cad9d4756d59c8348dfe6944d  subject_04/RR.txt
61d172df6ef7862d3d21c84fab9fad573465652064ca825ae2603393bd0d3b6d  subject_05/PPG.csv
5e761466a63b7eea31323be12f53a68fb6ab27174608981725b3940dc79e8469  subject_05/RR.txt
2f2ffa1109fddaad5872356950c80b06b0af70bbdd045fea188ff9b3fe92f7e9  subject_06/PPG.csv
b03aa6bf6da44d9f04993f9c6a4d7dc1bc861999ac4dfc052e5a70871ea03155  subject_06/RR.txt
7f81f95495e967f2e88c6444e535d8e4a3a8795fb87ede0e37e1041b334b8c9a  subject_07/PPG.csv
a6b7302d627767fc88317286363c4cac09cd36bdbb948af22fb7d7aa143a9d09  subject_07/RR.txt
8172d0396afc5d38bd3c29eeb00359dde3d51546842d82c796811b45824611ba  subject_08/PPG.csv
eb5ef00bdc6cfdfe963af939d8d472e02ad947d506e3f09ca6a0502521cf94bb  subject_08/RR.txt
a67da40cbbbed9d40e6f0e1a703c90277a2c0864c9d1b68dc5cb3242d901dcb0  subject_09/PPG.csv
bceb039f2ca0211a2004175aad81ce8653cea06391dfde935817d93d4238d294  subject_09/RR.txt
73d9bb45759e2aae88306979a986286bc9bf8e16388c545443c7539769bbe630  subject_10/PPG.csv
3eeae4acf2b3eaa1aedc97a7ccb163d4be01cdee7dc48777129fc3f834612a96  subject_10/RR.txt
""",
)
SHARD_SIZE = 21  # a recording is two minutes at most, far too little for a job


def subjects() -> dict[str, list[str]]:
    names = sorted({Path(file).parent.name.removeprefix("subject_") for file in SOURCE.checksums})
    return {name: [f"subject_{name}/PPG.csv", f"subject_{name}/RR.txt"] for name in names}


def load(folder: Path, subject: str) -> Iterator[Item]:
    frames = pd.read_csv(folder / f"subject_{subject}/PPG.csv")
    time_s = frames["time"].to_numpy() / 1000
    colours = timed("ppg", time_s, frames[["R", "G", "B"]], ("red", "green", "blue"))
    yield Signal("1", "phone", "finger", colours)
    rr_s = np.loadtxt(folder / f"subject_{subject}/RR.txt", ndmin=1) / 1000
    # The intervals have no time stamps. They begin within about 3 s of the video.
    yield Signal("1", "polar_h10", "chest", timed("rr", np.cumsum(rr_s), rr_s), "reference")
    yield Trial("1", "fingertip", "fingertip", 0.0, float(time_s[-1]))
