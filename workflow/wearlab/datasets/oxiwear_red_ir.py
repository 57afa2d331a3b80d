"""OxiWear: seconds-long clips of red and infrared finger PPG, of one person short of oxygen."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.cohort import Item, Signal, Trial
from wearlab.datasets._source import Source
from wearlab.stream import timed

SOURCE = Source(
    title="OxiWear red and infrared PPG",
    publisher="The OxiWear project",
    citation="Russo. Sample data of the OxiWear project, 2021. No paper.",
    references="russo2021",
    terms="No licence is stated.",
    extent="The 58 finger clips of the evaluation kit, without those of the ear prototype.",
    repository="aarusso/OxiWear",
    commit="78aa9f5ca9809c7f50af85166b692f87d4b7d543",
    path="spo2-data/{}".format,
    sums=Path(__file__).with_suffix(".sha256"),
)
RATE_HZ = 64.0
_START_UP_SAMPLES = 5
_CHANNELS = {"LEDC2": "red", "LEDC1": "infrared", "LEDC3": "ambient"}


def subjects() -> dict[str, list[str]]:
    return {"1": list(SOURCE.checksums)}


def load(folder: Path, subject: str) -> Iterator[Item]:
    clips = sorted((_clip(folder / name) for name in SOURCE.checksums), key=lambda clip: clip[0])
    times_s, readings = [], []
    for number, (unix_s, saturation_pct, light) in enumerate(clips, 1):
        # Timestamps mark when packets arrived, so within a clip rows are counted instead.
        start_s = float(unix_s - clips[0][0])
        end_s = start_s + len(light) / RATE_HZ
        times_s.append(start_s + np.arange(len(light)) / RATE_HZ)
        readings.append(((start_s + end_s) / 2, saturation_pct))
        yield Trial("1", f"{number:02d}", "hypoxia", start_s, end_s)
    values = np.concatenate([light for *_, light in clips])
    ppg = timed("ppg", np.concatenate(times_s), values, tuple(_CHANNELS.values()))
    yield Signal("1", "maxm86161", "finger", ppg)
    time_s, spo2_pct = np.transpose(readings)
    yield Signal("1", "oximeter", "finger", timed("spo2", time_s, spo2_pct, unit="%"), "reference")


def _clip(path: Path) -> tuple[int, float, Floats]:
    """Its Unix time, the reference SpO2 that its name states, and its samples."""
    rows = pd.read_csv(path, skiprows=6, usecols=["timestamp", *_CHANNELS], index_col=False)
    rows = rows.apply(pd.to_numeric, errors="coerce").dropna()  # lines of text follow the samples
    light = rows[list(_CHANNELS)].to_numpy()[_START_UP_SAMPLES:]
    return round(rows.timestamp.iloc[0] / 1000), float(path.name.split("-")[1]), light
