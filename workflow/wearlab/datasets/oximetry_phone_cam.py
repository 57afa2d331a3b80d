"""A fingertip on a phone's camera while oxygen is lowered, beside clinical oximeters."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from wearlab.cohort import Item, Signal, Trial
from wearlab.datasets._source import Source
from wearlab.stream import sampled

SOURCE = Source(
    title="Smartphone camera oximetry",
    publisher="University of Washington and UC San Diego",
    citation="Hoffman et al. Smartphone camera oximetry in an induced hypoxemia study."
    " npj Digital Medicine 5, 146 (2022). doi:10.1038/s41746-022-00665-y",
    references="hoffman2022",
    terms="MIT licence.",
    extent="The left hand of 2 of 6 subjects.",
    repository="ubicomplab/oximetry-phone-cam-data",
    commit="c483ae8fe4cd32b0b9ce412d07299b05279fc58f",
    path="data/{}".format,
    sums=Path(__file__).with_suffix(".sha256"),
)
RATE_HZ = 30.0
# Oximeter 5 is a Masimo Radical 7.
_REFERENCES = {"hr": ("Pulse 5", "bpm"), "spo2": ("SpO2 5", "%")}


def subjects() -> dict[str, list[str]]:
    names = sorted({Path(file).stem for file in SOURCE.checksums})
    return {name: [f"gt/{name}.csv", f"ppg-csv/Left/{name}.csv"] for name in names}


def load(folder: Path, subject: str) -> Iterator[Item]:
    colours = pd.read_csv(folder / f"ppg-csv/Left/{subject}.csv")[["R", "G", "B"]].to_numpy()
    yield Signal("1", "phone", "finger", sampled("ppg", RATE_HZ, colours, ("red", "green", "blue")))
    columns = [column for column, _ in _REFERENCES.values()]
    rows = pd.read_csv(folder / f"gt/{subject}.csv", usecols=columns, index_col=False)
    rows = rows.apply(pd.to_numeric, errors="coerce")
    rows = rows.where(rows > 0).loc[: rows.last_valid_index()]
    for kind, (column, unit) in _REFERENCES.items():
        readings = sampled(kind, 1.0, rows[column].to_numpy(), unit=unit)
        yield Signal("1", "oximeter", "finger", readings, "reference")
    yield Trial("1", "hypoxia", "hypoxia", 0.0, min(len(colours) / RATE_HZ, float(len(rows))))
