"""GalaxyPPG: a Galaxy Watch 5 and an Empatica E4 against a Polar H10, at rest and moving."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from wearlab.arrays import GRAVITY
from wearlab.cohort import Attribute, Item, Signal, StatedClock, Trial
from wearlab.datasets._source import Source
from wearlab.readers._build import build
from wearlab.stream import Stream

IN_VIEW = True
SOURCE = Source(
    title="GalaxyPPG",
    publisher="KAIST",
    citation="Park, Zheng, Lee. GalaxyPPG. Scientific Data (2025). doi:10.1038/s41597-025-05152-z",
    terms="CC BY 4.0, as users of the Zenodo record report.",
    home="https://doi.org/10.5281/zenodo.14635823",
    extent="2 of 24 people, from a third party's copy that was not compared with Zenodo.",
    repository="NiHoffmann/waveform_decomposition_encoder",
    commit="5d8d271d3146ef7d377cac43538243f3582c4dab",
    path="Dataset/{}".format,
    sums="""
33b9fb8829b35c7c616940b506972d836aee57a8e4f66b6f2088881da377c748  Meta.csv
d1dc418d8ab7d52d54eba9a57fb31d21eafeb26c373416f434849b24e70b46c8  P02/E4/ACC.csv
5de511476008765346d4ac981f9e7de506583bca4d89211d672c288f00f0c248  P02/E4/HR.csv
2e0b9398d318088b67d71a1aab3c19b679d4c112c2de40292422ff9a8974f0b0  P02/E4/IBI.csv
5042eb3da9e98aa2fe5e2d2e7fa386ad4dee4c2ea15b7fa6dce85b13bed5445d  P02/Event.csv
ce31c89dcb72e47c1b87dcab841dde98627c1df00f05a767dbc76cafa64e3a89  P02/GalaxyWatch/HR.csv
e18adfac13322897d2a9bf1006107467e08e4af4cd05aacb0e5b9ba14f2b7b0d  P02/GalaxyWatch/PPG.csv
56a517af87d1e6fe625f816cd875eb418e4419ac872e5ec8b4b8ebaa6b90c1fc  P02/PolarH10/HR.csv
1427732d209c2ddc5ed91ece52699b5c22db129ed46d0c6c85c928dcf95a0117  P02/PolarH10/IBI.csv
9a8b1cdc45ce0fc6f9f531ff4a968cdbba6c217e77d0c37ed7de826be9de539a  P03/E4/HR.csv
aed7d1a4cbca72a855a1c32ad2d3cd6b9cefd8440cf4031f7da2f3f4bf6fb1be  P03/E4/IBI.csv
383633f5e0e67ca050ef83c6c2f26a91e4914a58d8b277fa8c7d3c0b3bc125e4  P03/Event.csv
84e6d217dbd0424ab75ad148f001c8f503d0a895832389c31a6bc6653f020f82  P03/GalaxyWatch/HR.csv
c11e7c532d4f9c305c7edceff8750d5f60a4149f00c1c748fc7a42f1987c9712  P03/GalaxyWatch/PPG.csv
c68b77b91ee176a3f38654e16dae334a0a089cad84f4483e997520879e7e98ad  P03/PolarH10/HR.csv
a3ff5246cf2d2371f9ae04aed62d46d990af3957be689beb4855aee5d9e43fe5  P03/PolarH10/IBI.csv
""",
)
_EPOCH = pd.Timestamp(0, tz="UTC")


def subjects() -> dict[str, list[str]]:
    people = sorted({name.split("/")[0] for name in SOURCE.checksums if "/" in name})
    return {
        person: ["Meta.csv", *(name for name in SOURCE.checksums if name.startswith(f"{person}/"))]
        for person in people
    }


def load(folder: Path, subject: str) -> Iterator[Item]:
    for person in pd.read_csv(folder / "Meta.csv", dtype=str).to_dict("records"):
        if person["UID"] == subject:
            yield Attribute("age", person["AGE"])
            yield Attribute("sex", person["GENDER"])
    for stream in _watch(folder / subject / "GalaxyWatch"):
        yield Signal("1", "galaxy_watch", "wrist", stream)
    for stream in _e4(folder / subject / "E4"):
        yield Signal("1", "e4", "wrist", stream)
    for stream in _polar(folder / subject / "PolarH10"):
        yield Signal("1", "polar_h10", "chest", stream, "reference")
    # Its stamps are Korean local time, and a few seconds off besides.
    yield StatedClock("1", "polar_h10", "chest", estimate=True)
    yield from _trials(pd.read_csv(folder / subject / "Event.csv"))


def _watch(folder: Path) -> Iterator[Stream]:
    for rows in _if_present(folder / "PPG.csv"):
        ppg = rows.ppg.where(rows.status != -999)
        yield build("ppg", _EPOCH, rows.timestamp / 1e3, ppg, unit="counts")
    for rows in _if_present(folder / "HR.csv"):
        bpm = rows.hr.where((rows.hrStatus == 1) & (rows.hr > 0))
        yield build("hr", _EPOCH, rows.timestamp / 1e3, bpm)


def _e4(folder: Path) -> Iterator[Stream]:
    for rows in _if_present(folder / "HR.csv"):
        yield build("hr", _EPOCH, rows.timestamp / 1e6, rows.value.where(rows.value > 0))
    for rows in _if_present(folder / "IBI.csv"):
        yield build("rr", _EPOCH, rows.timestamp / 1e6, rows.duration / 1e6)
    for rows in _if_present(folder / "ACC.csv"):
        yield build("acc", _EPOCH, rows.timestamp / 1e6, rows[["x", "y", "z"]] / 64 * GRAVITY)


def _polar(folder: Path) -> Iterator[Stream]:
    for rows in _if_present(folder / "HR.csv"):
        yield build("hr", _EPOCH, rows.phoneTimestamp / 1e3, rows.hr.where(rows.hr > 0))
    for rows in _if_present(folder / "IBI.csv"):
        closes_ms = rows.phoneTimestamp + rows.duration  # the file stamps the opening beat
        yield build("rr", _EPOCH, closes_ms / 1e3, rows.duration / 1e3)


def _if_present(path: Path) -> Iterator[pd.DataFrame]:
    """Not every person has every file."""
    if path.is_file() and path.stat().st_size and len(rows := pd.read_csv(path)):
        yield rows


def _trials(events: pd.DataFrame) -> Iterator[Trial]:
    for name, own in events.groupby("session", sort=False):
        enters_s, exits_s = (own.timestamp[own.status == edge] / 1e3 for edge in ("ENTER", "EXIT"))
        # A task that was restarted counts from its last start.
        start_s = enters_s[enters_s < exits_s.max()].max()
        if np.isfinite(start_s):
            activity = re.sub(r"-\d+$", "", str(name))
            yield Trial("1", str(name), activity, start_s, exits_s[exits_s > start_s].min())
