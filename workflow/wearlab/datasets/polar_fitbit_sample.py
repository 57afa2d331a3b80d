"""The rates that three consumer devices report beside a Polar H10: one person, 15 minutes."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from wearlab.cohort import Item, Signal, Trial
from wearlab.datasets._source import Source
from wearlab.readers.common.build import build
from wearlab.stream import Stream
from wearlab.text.clock import EPOCH

NAMES = {
    "fitbit_charge_2": "Fitbit Charge 2",
    "h10": "Polar H10",
    "vantage_v3": "Polar Vantage V3",
    "verity_sense": "Polar Verity Sense",
}
SOURCE = Source(
    title="Polar and Fitbit sample",
    publisher="The Hyve",
    citation="Exploring Health Insights from Polar Vantage V3, Polar Verity Sense and Polar H10"
    " Integration within the RADAR-base Platform (2024). github.com/fschulting/wearables_analysis",
    references="hyve2024",
    terms="No licence is stated.",
    extent="The one published person of 13, from the study's own repository.",
    repository="fschulting/wearables_analysis",
    commit="cc7ea436148b7d124d73444639181e927143980b",
    path="sample/{}".format,
    sums=Path(__file__).with_suffix(".sha256"),
)
# By serial number, since the watch goes under two names.
_POLARS = {
    "D6B33A2A": ("h10", "chest", "reference"),
    "D833AF2E": ("verity_sense", "unspecified", ""),
    "D733F724": ("vantage_v3", "wrist", ""),
}
_PHASES = {"resting": "rest", "exercise": "exercise", "recovery": "recovery"}


def subjects() -> dict[str, list[str]]:
    return {"01": list(SOURCE.checksums)}


def load(folder: Path, subject: str) -> Iterator[Item]:
    person = pd.read_csv(folder / "subject.csv").iloc[0]
    span_s = _unix_s(person["start"]), _unix_s(person["recovery_end"])
    exports = [name for name in subjects()[subject] if name.startswith("data/")]
    polar = pd.concat(pd.read_csv(folder / name) for name in exports if "fitbit" not in name)
    polar = polar[polar["key.userId"] == person["key.userId"]]
    for serial, (device, site, role) in _POLARS.items():
        rows = polar[polar["value.deviceName"].str.endswith(serial)]
        yield Signal("1", device, site, _rates(rows, 1e9, span_s), role)
    fitbit = pd.concat(pd.read_csv(folder / name) for name in exports if "fitbit" in name)
    yield Signal("1", "fitbit_charge_2", "wrist", _rates(fitbit, 1.0, span_s))
    for phase, activity in _PHASES.items():
        start_s, end_s = _unix_s(person[f"{phase}_start"]), _unix_s(person[f"{phase}_end"])
        yield Trial("1", activity, activity, start_s, end_s)


def _unix_s(local: str) -> float:
    return pd.Timestamp(local, tz="+02:00").timestamp()


def _rates(rows: pd.DataFrame, ticks_per_s: float, span_s: tuple[float, float]) -> Stream:
    rows = rows[(rows["value.time"] / ticks_per_s).between(*span_s)]
    rows = rows.sort_values("value.time", kind="stable")
    bpm = rows["value.heartRate"]
    return build("hr", EPOCH, rows["value.time"] / ticks_per_s, bpm.where(bpm > 0))
