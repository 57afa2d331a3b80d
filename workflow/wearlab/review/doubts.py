"""How much of each of a person's signals can be used, and where to look first."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from wearlab.arrays import Bools, Floats
from wearlab.errors import InputError
from wearlab.recording.sensor import Sensor
from wearlab.recording.slots import Slots
from wearlab.review.axis import time_label
from wearlab.review.visit import Json, Visit, sensor_label, signal_name
from wearlab.signal.blocks import joined_spans

_JOINED_S = 5.0  # doubts that are nearer than this make one stretch
_MOST_DOUBTS = 50


class _Judged(NamedTuple):
    """One signal of one sensor. Spans are (n, 2)."""

    name: str
    kind: str
    usable_s: Floats
    doubtful_s: Floats
    why: str


def summary(visit: Visit) -> Json:
    """The share of trial time that each signal keeps, and the longest doubts first."""
    signals: list[Json] = []
    doubts: list[Json] = []
    trials_s = _joined([trial.span_s for trial in visit.trials])
    for sensor in visit.session.sensors:
        kept_s = _joined([trial.span_s for trial in visit.session.kept_trials(sensor)])
        source, judged = sensor_label(sensor), list(_judged(visit, sensor))
        for each in judged:
            wanted = _without(kept_s, sensor.store.edits.excluded_s(sensor, each.kind))
            usable_s = Slots.of_spans(each.usable_s).seconds(wanted).sum()
            kept = float(usable_s / np.diff(trials_s).sum()) if len(trials_s) else 0.0
            signals.append({"source": source, "name": each.name, "kept": kept})
            doubts += [doubt | {"source": source} for doubt in _stretches(visit, each, wanted)]
        others = {stream.kind for stream in sensor.streams} - {each.kind for each in judged}
        signals += [{"source": source, "name": signal_name(kind)} for kind in sorted(others)]
    doubts.sort(key=lambda doubt: -doubt["seconds"])
    return {"signals": signals, "doubts": doubts[:_MOST_DOUBTS]}


def _judged(visit: Visit, sensor: Sensor) -> Iterator[_Judged]:
    for kind in visit.beat_kinds(sensor):
        if (beats := visit.beats(sensor, kind)) is not None:
            beats = beats.dropna(subset="rr_s")
            start_s, end_s = (beats.time_s - beats.rr_s).to_numpy(), beats.time_s.to_numpy()
            usable_s, odd_s = _parted(start_s, end_s, beats.is_normal.to_numpy())
            if kind == "ecg":
                odd_s = joined_spans(np.vstack([odd_s, sensor.ecg_gaps_s()]), 0)
            name = f"{signal_name(kind)} beats" if kind in ("ecg", "ppg") else "Intervals"
            yield _Judged(name, kind, usable_s, odd_s, "odd or missing beats")
    if not visit.has_derived("body"):
        return
    if sensor.has("ppg"):
        with suppress(InputError):
            rates = sensor.pulse_rates().dropna(subset="quality")  # as beside an excluded span
            is_clear = (rates.quality >= visit.rules.least_quality).to_numpy()
            spans_s = _worn(sensor, rates.start_s.to_numpy(), rates.end_s.to_numpy(), is_clear)
            yield _Judged("PPG rate", "ppg", *spans_s, "no clear pulse")
    for kind, why in (("eda", "poor contact or movement"), ("temperature", "not that of skin")):
        if sensor.has(kind):
            with suppress(InputError):
                level = sensor.level(kind)
                spans_s = _worn(sensor, level.start_s, level.end_s, np.isfinite(level.values))
                yield _Judged(signal_name(kind), kind, *spans_s, why)


def _worn(sensor: Sensor, start_s: Floats, end_s: Floats, is_good: Bools) -> tuple[Floats, Floats]:
    """Time off the body is neither usable nor in doubt."""
    is_on = sensor.not_worn.seconds(np.column_stack([start_s, end_s])) == 0
    return _parted(start_s[is_on], end_s[is_on], is_good[is_on])


def _parted(start_s: Floats, end_s: Floats, is_good: Bools) -> tuple[Floats, Floats]:
    spans_s = np.column_stack([start_s, end_s])
    return joined_spans(spans_s[is_good], 1e-3), joined_spans(spans_s[~is_good], 1e-3)


def _stretches(visit: Visit, signal: _Judged, wanted_s: Floats) -> Iterator[Json]:
    near_s = joined_spans(signal.doubtful_s, _JOINED_S)
    stretches_s = np.vstack([np.empty((0, 2)), *(near_s.clip(*span_s) for span_s in wanted_s)])
    stretches_s = stretches_s[stretches_s[:, 1] > stretches_s[:, 0]]
    seconds = Slots.of_spans(signal.doubtful_s).seconds(stretches_s)
    for row in np.argsort(-seconds, kind="stable")[:_MOST_DOUBTS]:
        if seconds[row] > 0:
            start_s, end_s = stretches_s[row]
            yield {
                "start": start_s - visit.zero_s,
                "end": end_s - visit.zero_s,
                "at": time_label(visit, start_s),
                "seconds": seconds[row],
                "signal": signal.name,
                "why": signal.why,
            }


def _joined(spans_s: list[tuple[float, float]]) -> Floats:
    return joined_spans(np.array(spans_s).reshape(-1, 2), 0)


def _without(spans_s: Floats, holes_s: Floats) -> Floats:
    between_s = np.concatenate([[-np.inf], holes_s.ravel(), [np.inf]]).reshape(-1, 2)
    parts_s = np.vstack([np.empty((0, 2)), *(between_s.clip(*span_s) for span_s in spans_s)])
    return parts_s[parts_s[:, 1] > parts_s[:, 0]]
