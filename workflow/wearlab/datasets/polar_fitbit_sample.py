"""The rates that three consumer devices report beside a Polar H10: one person, 15 minutes."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from wearlab.cohort import Item, Signal, Trial
from wearlab.datasets._source import Source
from wearlab.readers._build import build
from wearlab.stream import Stream

SOURCE = Source(
    title="Polar and Fitbit sample",
    publisher="The Hyve",
    citation="Exploring Health Insights from Polar Vantage V3, Polar Verity Sense and Polar H10"
    " Integration within the RADAR-base Platform (2024). github.com/fschulting/wearables_analysis",
    terms="No licence is stated.",
    home="https://github.com/fschulting/wearables_analysis",
    extent="The one published person of 13, from the study's own repository.",
    repository="fschulting/wearables_analysis",
    commit="cc7ea436148b7d124d73444639181e927143980b",
    path="sample/{}".format,
    sums="""
b2939aa41b26b7d74ff9a8a895985237fff577bd4874c70fa08eb1aeb771c5d5  data/20240617_1_5f672ff8.csv.gz
139130435086ffa33a0b55198aea08cbc4b4278dcecb8d9264231cb82480fb5f  data/20240617_2_5f672ff8.csv.gz
c3e4e550cfe8260bf4b351a739b4b84a6ee35d2039b2d1a123d993da41dc1541  data/20240617_3_5f672ff8.csv.gz
b98dc19012f0051b4341091b6f51cfb6bca42a574958e8c7c391a419dc478d76  data/20240617_4_7fd42a22.csv.gz
3e19da84857f37181a5d1b3280bbe76b7d4d9eb9a749cbb96ef5aef95225cdd7  data/20240617_5f672ff8.csv.gz
3d91903489829e5d842411df4a328414367e64c877c70d364d050ea1f1c2a271  data/20240617_6_5f672ff8.csv.gz
948df71f1918d5ea00e0f6a2476a17672f439c90745f42b0c09b4fe1aeeb6aa6  data/20240617_fitbit.csv.gz
b7bba7a1f549161e196ff5817df244656f0191c49b975c3dc4d234ef88066354  subject.csv
""",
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
    epoch = pd.Timestamp(0, tz="UTC")
    return build("hr", epoch, rows["value.time"] / ticks_per_s, bpm.where(bpm > 0))
