"""Heart rate and its variability in each period, from the best signal that supports them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.designs.periods.coverage import LACKS, NO_SAMPLES, Coverage
from wearlab.designs.periods.measures import HEART
from wearlab.errors import InputError
from wearlab.methods.hrv.variability import hrv_of_spans
from wearlab.recording.sensor import Sensor
from wearlab.recording.series import read_intervals
from wearlab.recording.slots import Slots

_LEAST_QUALITY = 0.5
_RATE, *_VARIABILITY = HEART
_COLUMNS = [measure.column for measure in HEART]


class Source(NamedTuple):
    name: str
    kind: str  # of stream
    answer: Callable[[Coverage, str, Floats], pd.DataFrame]  # for each period


def heart_measures(coverage: Coverage, periods_s: Floats) -> pd.DataFrame:
    rates, variability = _sources(coverage.sensor)
    columns: dict[str, pd.Series] = {}
    for measures, sources in (([_RATE], rates), (_VARIABILITY, variability)):
        lacking = "heart signal" if measures == [_RATE] else "single beats"
        best = _best(coverage, sources, periods_s, measures[0].column, f"{LACKS} {lacking}")
        for column, stem, *_ in measures:
            missing = best[column].isna()
            columns |= {
                column: best[column],
                f"{stem}_coverage": best.coverage,
                f"{stem}_source": best.source.mask(missing, ""),
                f"{stem}_reason": best.reason.where(missing, ""),
            }
    return pd.DataFrame(columns)


def _sources(sensor: Sensor) -> tuple[list[Source], list[Source]]:
    """For heart rate and for its variability, best first."""
    is_strap = sensor.has("ecg") or sensor.is_reference or "chest" in sensor.site.lower()
    ecg = Source("ecg", "ecg", _from_beats)
    intervals = Source("strap_intervals" if is_strap else "device_intervals", "rr", _from_beats)
    track = Source("ppg", "ppg", _from_track)
    pulses = Source("ppg", "ppg", _from_beats)
    own = Source("device_rate", "hr", _from_readings)
    if is_strap:
        return [ecg, intervals, track, own], [ecg, intervals, pulses]
    return [track, intervals, own], [pulses, intervals]


def _best(
    coverage: Coverage, sources: list[Source], periods_s: Floats, column: str, lacking: str
) -> pd.DataFrame:
    """Each period's first answer or, with none, the reason from the best signal that it has."""
    best = pd.DataFrame(np.nan, range(len(periods_s)), _COLUMNS)
    best = best.assign(coverage=0.0, reason=lacking, irregular=False, source="")
    for rank, source in enumerate(each for each in sources if coverage.sensor.has(each.kind)):
        # A worse signal must not make an irregular rhythm look regular.
        if not len(pending := best.index[best[column].isna() & ~best.irregular]):
            break
        try:
            rows = source.answer(coverage, source.kind, periods_s[pending]).set_axis(pending)
        except InputError as error:
            coverage.troubles[source.kind] = error.reason
            rows = pd.DataFrame({column: np.nan, "coverage": 0.0, "reason": error.reason}, pending)
        was_unrecorded = best.reason[pending].str.startswith(NO_SAMPLES)
        tells_more = was_unrecorded & (rows.coverage > best.coverage[pending])
        rows = rows[rows[column].notna() | tells_more | (rank == 0)].assign(source=source.name)
        best.loc[rows.index, rows.columns] = rows
    return best


def _from_track(coverage: Coverage, kind: str, periods_s: Floats) -> pd.DataFrame:
    """A track follows the rate through movement that hides single pulses."""
    rates = coverage.sensor.pulse_rates()
    rates["bpm"] = rates.bpm.where(rates.quality >= _LEAST_QUALITY)
    slots = Slots.joined([Slots(*rates[["start_s", "end_s", "bpm"]].to_numpy().T)])
    means = coverage.means(kind, slots, periods_s, "no clear pulse")
    return means.rename(columns={"value": _RATE.column})


def _from_readings(coverage: Coverage, kind: str, periods_s: Floats) -> pd.DataFrame:
    readings = coverage.sensor.signal(kind).held_readings()
    means = coverage.means(kind, readings, periods_s, "rates that no heart has")
    return means.rename(columns={"value": _RATE.column})


def _from_beats(coverage: Coverage, kind: str, periods_s: Floats) -> pd.DataFrame:
    sensor = coverage.sensor
    beats = (
        sensor.pulses() if kind == "ppg" else read_intervals(sensor, kind, (-np.inf, np.inf)).table
    )
    opens_s = beats.time_s - beats.rr_s.fillna(0)
    is_off = sensor.not_worn.seconds(np.column_stack([opens_s, beats.time_s])) > 0
    rows = hrv_of_spans(beats.assign(rr_s=beats.rr_s.mask(is_off)), *periods_s.T)
    plainer = coverage.reasons(kind, periods_s, rows.reason)
    rows["reason"] = rows.reason.mask(rows.hr_bpm.isna(), plainer)
    return rows[[*_COLUMNS, "coverage", "reason", "irregular"]]
