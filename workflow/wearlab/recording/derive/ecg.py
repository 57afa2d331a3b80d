"""The R peaks of every ECG."""

from pathlib import Path

import numpy as np
import pandas as pd

from wearlab.errors import InputError
from wearlab.recording.derive.writing import Announce, Found, whole_fault, write_derived
from wearlab.recording.sensor import Sensor
from wearlab.recording.shard import Shard
from wearlab.store.tables import BEATS, ECG_FAULTS


def derive(shard: Shard, announce: Announce = Path) -> None:
    sensors = [*shard.sensors("ecg", role="reference"), *shard.sensors("ecg", role="")]
    write_derived((BEATS, ECG_FAULTS), sensors, _r_peaks, shard, announce)


def _r_peaks(sensor: Sensor) -> Found:
    from wearlab.methods.beats.ecg import beats_in_blocks  # most datasets have no ECG

    role = sensor.streams[0].role
    try:
        ecg = sensor.signal("ecg")
        beats = beats_in_blocks(ecg.long(ecg.start_s, ecg.end_s + 1 / ecg.rate_hz))
    except InputError as error:
        yield ECG_FAULTS, whole_fault(error, "ecg", role)
        return
    gaps = pd.DataFrame(beats.unusable, columns=["start_s", "end_s", "cause"])
    gaps_before = np.searchsorted(np.sort(gaps.start_s.to_numpy(float)), beats.times_s)
    follows_gap = np.diff(gaps_before, prepend=0) > 0
    rr_s = np.where(follows_gap, np.nan, np.diff(beats.times_s, prepend=np.nan))
    yield BEATS, pd.DataFrame({"role": role, "time_s": ecg.start_s + beats.times_s, "rr_s": rr_s})
    gaps[["start_s", "end_s"]] += ecg.start_s
    yield ECG_FAULTS, gaps.assign(role=role, kind="ecg", fix="")
