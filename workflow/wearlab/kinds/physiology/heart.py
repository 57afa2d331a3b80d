"""Heart rate and its variability in each period, from the best signal that supports them."""

from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.designs.periods.measures import HEART
from wearlab.errors import InputError
from wearlab.estimators import spectral_hmm
from wearlab.kinds.physiology.sensor import LACKS, NO_SAMPLES, Sensor
from wearlab.methods.beats.ecg import find_beats
from wearlab.methods.beats.pulses import best_pulses
from wearlab.methods.heart_rate.declared import describe
from wearlab.methods.heart_rate.run import prepare, run
from wearlab.methods.heart_rate.shipped import model_for
from wearlab.methods.hrv.variability import hrv_of_spans
from wearlab.recording.slots import Slots
from wearlab.signal.blocks import Block
from wearlab.stream import pulse_channels

_WINDOW_S, _STEP_S, _LEAST_QUALITY = 8.0, 2.0, 0.5
_RATE, *_VARIABILITY = HEART
_ANSWER = [*(measure.column for measure in HEART), "coverage", "reason", "irregular"]

Answer = Callable[[Floats], pd.DataFrame]  # from periods to some of _ANSWER
Tracks = Callable[[], list[tuple[Block, pd.DataFrame]]]  # each block's heart-rate track
Source = tuple[str, str, Answer]  # its name, and its kind of stream


def heart_measures(sensor: Sensor, periods_s: Floats, public_name: str) -> pd.DataFrame:
    rates, variability = _sources(sensor, public_name)
    columns: dict[str, pd.Series] = {}
    for measures, sources in (([_RATE], rates), (_VARIABILITY, variability)):
        lacking = "heart signal" if measures == [_RATE] else "single beats"
        best = _best(sensor, sources, periods_s, measures[0].column, f"{LACKS} {lacking}")
        for column, stem, *_ in measures:
            missing = best[column].isna()
            columns |= {
                column: best[column],
                f"{stem}_coverage": best.coverage,
                f"{stem}_source": best.source.mask(missing, ""),
                f"{stem}_reason": best.reason.where(missing, ""),
            }
    return pd.DataFrame(columns)


def _sources(sensor: Sensor, public_name: str) -> tuple[list[Source], list[Source]]:
    """For heart rate and for its variability, best first."""
    first = sensor.first
    is_strap = "ecg" in sensor.files or first.role == "reference" or "chest" in first.site.lower()
    ecg = ("ecg", "ecg", _from_beats(sensor, "ecg", _r_peaks))
    name = "strap_intervals" if is_strap else "device_intervals"
    intervals = (name, "rr", _from_beats(sensor, "rr", _intervals))
    tracks = cache(lambda: list(_tracks(sensor, public_name)))
    track = ("ppg", "ppg", lambda periods_s: _rates(sensor, "ppg", _sure(tracks), periods_s))
    pulses = ("ppg", "ppg", _from_beats(sensor, "ppg", partial(_pulses, tracks)))
    own = (
        "device_rate",
        "hr",
        lambda periods_s: _rates(sensor, "hr", sensor.readings(), periods_s),
    )
    if is_strap:
        return [ecg, intervals, track, own], [ecg, intervals, pulses]
    return [track, intervals, own], [pulses, intervals]


def _best(
    sensor: Sensor, sources: list[Source], periods_s: Floats, column: str, lacking: str
) -> pd.DataFrame:
    """Each period's first answer or, with none, the reason from the best signal that it has."""
    best = pd.DataFrame(np.nan, range(len(periods_s)), _ANSWER[:-3])
    best = best.assign(coverage=0.0, reason=lacking, irregular=False, source="")
    for rank, (name, kind, answer) in enumerate(s for s in sources if s[1] in sensor.files):
        # A worse signal must not make an irregular rhythm look regular.
        if not len(pending := best.index[best[column].isna() & ~best.irregular]):
            break
        try:
            rows = answer(periods_s[pending]).set_axis(pending)
        except InputError as error:
            sensor.troubles[kind] = error.reason
            rows = pd.DataFrame({column: np.nan, "coverage": 0.0, "reason": error.reason}, pending)
        unrecorded = best.reason[pending].str.startswith(NO_SAMPLES) & (
            rows.coverage > best.coverage[pending]
        )
        rows = rows[rows[column].notna() | unrecorded | (rank == 0)].assign(source=name)
        best.loc[rows.index, rows.columns] = rows
    return best


def _rates(sensor: Sensor, kind: str, bpm: Slots, periods_s: Floats) -> pd.DataFrame:
    fault = "no clear pulse" if kind == "ppg" else "rates that no heart has"
    return sensor.means(kind, bpm, periods_s, fault).rename(columns={"value": _RATE.column})


def _from_beats(
    sensor: Sensor, kind: str, find: Callable[[Sensor], Iterator[pd.DataFrame]]
) -> Answer:
    found: list[pd.DataFrame] = []

    def answer(periods_s: Floats) -> pd.DataFrame:
        if not found:
            found.extend([pd.DataFrame({"time_s": [], "rr_s": []}), *find(sensor)])
        beats = pd.concat(found, ignore_index=True)
        opens_s = beats.time_s - beats.rr_s.fillna(0)
        is_off = sensor.off.seconds(np.column_stack([opens_s, beats.time_s])) > 0
        rows = hrv_of_spans(beats.assign(rr_s=beats.rr_s.mask(is_off)), *periods_s.T)
        plainer = sensor.reasons(kind, periods_s, rows.reason)
        return rows.assign(reason=rows.reason.mask(rows.hr_bpm.isna(), plainer))[_ANSWER]

    return answer


def _r_peaks(sensor: Sensor) -> Iterator[pd.DataFrame]:
    for block in sensor.blocks("ecg"):
        beats = find_beats(sensor.read("ecg", block)[:, 0], sensor.rate_hz("ecg"))
        breaks = np.searchsorted(sorted(gap.start_s for gap in beats.unusable), beats.times_s)
        rr_s = np.where(np.diff(breaks, prepend=0), np.nan, np.diff(beats.times_s, prepend=np.nan))
        yield _owned(pd.DataFrame({"time_s": beats.times_s, "rr_s": rr_s}), block)


def _intervals(sensor: Sensor) -> Iterator[pd.DataFrame]:
    time_s, rr_s = sensor.samples("rr")
    yield pd.DataFrame({"time_s": time_s, "rr_s": rr_s})


def _pulses(tracks: Tracks, sensor: Sensor) -> Iterator[pd.DataFrame]:
    for block, track in tracks():
        yield _owned(best_pulses(_ppg(sensor, block), sensor.rate_hz("ppg"), track), block)


def _sure(tracks: Tracks) -> Slots:
    """A track follows the rate through movement that hides single pulses."""
    parts = []
    for block, track in tracks():
        bpm = track.bpm.where(track.quality >= _LEAST_QUALITY).to_numpy()
        middles = Slots.evenly(block.start_s + (_WINDOW_S - _STEP_S) / 2, _STEP_S, bpm)
        parts.append(middles.starting_in(block.own_start_s, block.own_end_s))
    return Slots.joined(parts)


def _tracks(sensor: Sensor, public_name: str) -> Iterator[tuple[Block, pd.DataFrame]]:
    """With the acceleration, where that can be used."""
    estimator, rate_hz = describe(Path(spectral_hmm.__file__)), sensor.rate_hz("ppg")
    model = model_for(estimator, public_name, sensor.first.subject)
    for block in sensor.blocks("ppg"):
        acc = sensor.read("acc", block) if "acc" in sensor.sound else np.empty(0)
        axes, acc_hz = (acc, sensor.rate_hz("acc")) if np.isfinite(acc).any() else (None, None)
        ppg = _ppg(sensor, block)
        given = prepare(estimator, ppg, rate_hz, axes, acc_hz, _WINDOW_S, _STEP_S, None)
        yield block, run(estimator, *given, {}, model)


def _ppg(sensor: Sensor, block: Block) -> Floats:
    return pulse_channels(sensor.read("ppg", block), sensor.files["ppg"][0].channels)


def _owned(beats: pd.DataFrame, block: Block) -> pd.DataFrame:
    beats = beats.assign(time_s=beats.time_s + block.start_s)
    return beats[block.owns(beats.time_s.to_numpy())]
