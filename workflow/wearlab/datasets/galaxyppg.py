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
    sums=Path(__file__).with_suffix(".sha256"),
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
