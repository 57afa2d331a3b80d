"""Put every sensor on its session's clock, which is that of the trials."""

from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, field
from functools import partial
from itertools import groupby, product
from typing import Any

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.methods.clocks.alignment import (
    BEATS,
    TREND,
    Match,
    NoMatchError,
    match,
    match_movement,
)
from wearlab.signal.clock import Clock
from wearlab.store.clock_evidence import Evidence
from wearlab.store.signals import Store, sensor_of
from wearlab.store.tables import CLOCKS, SENSOR

_NOTHING_SHARED = (
    "it shares no kind of signal (acceleration, ECG or RR intervals) with a sensor on the"
    " session's clock"
)


@dataclass(eq=False)
class _Sensor:
    key: tuple[Any, ...]
    span_s: tuple[float, float]
    signals: Evidence
    status: str
    clock: Clock
    evidence: str = ""
    against: str = ""
    uncertainty_s: float = 0.0
    confidence: float = 1.0
    failures: dict[tuple[str, str], str] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return f"{self.key[2]} ({self.key[3]})"


_Tries = Iterator[tuple[str, Callable[[], Match]]]
_Kind = Callable[[_Sensor, _Sensor], _Tries]


def align(store: Store, stated: pd.DataFrame, trials: pd.DataFrame) -> pd.DataFrame:
    """One row of ``CLOCKS`` for each sensor of a store that was opened without clocks."""
    said = {sensor_of(row): row for row in stated.itertuples()}
    streams: list[Any] = sorted(store.streams.itertuples(), key=sensor_of)
    trials_s = trials[["start_s", "end_s"]].to_numpy(float)
    trials_of = trials.groupby(SENSOR[:2]).indices
    rows = []
    for session, of_session in groupby(streams, lambda stream: (stream.subject, stream.session)):
        by_sensor = groupby(of_session, sensor_of)
        sensors = [_sensor(store, key, list(own), said.get(key)) for key, own in by_sensor]
        _estimate(sensors, trials_s[trials_of.get(session, [])])
        rows += [_row(sensor) for sensor in sensors]
    return CLOCKS.frame(rows)


def _sensor(store: Store, key: Any, streams: list[Any], said: Any) -> _Sensor:
    span_s = min(each.start_s for each in streams), max(each.end_s for each in streams)
    status = "trusted" if said is None else "refused" if said.estimate else "stated"
    offset_s, drift_ppm = (said.offset_s, said.drift_ppm) if status == "stated" else (0.0, 0.0)
    clock = Clock(offset_s, drift_ppm, span_s[0])
    return _Sensor(key, span_s, Evidence(store, streams), status, clock)


def _estimate(sensors: list[_Sensor], trials_s: Floats) -> None:
    """Work outwards from the known clocks. The trend is used only when nothing else is left."""
    by_trend = partial(_by_trend, trials_s=trials_s)
    while _extend(sensors, trials_s, _by_detail) or _extend(sensors, trials_s, by_trend):
        pass


def _extend(sensors: list[_Sensor], trials_s: Floats, kind: _Kind) -> bool:
    """Align each waiting sensor by its most precise match with one that is aligned."""
    waiting = [sensor for sensor in sensors if sensor.status == "refused"]
    anchors = [sensor for sensor in sensors if _is_anchor(sensor, trials_s)]
    for sensor, anchor in product(waiting, anchors):
        for evidence, attempt in kind(sensor, anchor):
            if (evidence, anchor.name) not in sensor.failures:
                try:
                    _adopt_if_better(sensor, anchor, evidence, attempt())
                except NoMatchError as error:
                    sensor.failures[evidence, anchor.name] = str(error)
    return any(sensor.status == "estimated" for sensor in waiting)


def _is_anchor(sensor: _Sensor, trials_s: Floats) -> bool:
    """A sensor that is trusted, yet far from every trial, is plainly on another clock."""
    if sensor.status != "trusted" or not len(trials_s):
        return sensor.status != "refused"
    return bool(sensor.span_s[0] <= trials_s.max() and sensor.span_s[1] >= trials_s.min())


def _by_detail(sensor: _Sensor, anchor: _Sensor) -> _Tries:
    own, other = sensor.signals, anchor.signals
    if own.has_movement and other.has_movement:
        yield "acceleration", lambda: match_movement(own.movement, other.movement)
    if own.has_beats and other.has_beats:
        yield "beat intervals", lambda: match(own.beat_pattern, other.beat_pattern, BEATS)


def _by_trend(sensor: _Sensor, anchor: _Sensor, trials_s: Floats) -> _Tries:
    own, other = sensor.signals, anchor.signals
    if (own.has_only_rates and other.has_beats) or (own.has_beats and other.has_only_rates):
        # Without trials the whole session is scored.
        hidden_s = anchor.clock.to_device(trials_s) if len(trials_s) else np.array([anchor.span_s])
        yield (
            "rate trend outside trials",
            lambda: match(own.trend(np.empty((0, 2))), other.trend(hidden_s), TREND),
        )


def _adopt_if_better(sensor: _Sensor, anchor: _Sensor, evidence: str, found: Match) -> None:
    uncertainty_s = float(np.hypot(found.uncertainty_s, anchor.uncertainty_s))
    if sensor.status == "estimated" and sensor.uncertainty_s <= uncertainty_s:
        return
    first_s = sensor.span_s[0]
    offset_s = anchor.clock.to_session(found.clock.to_session(first_s)) - first_s
    drift_ppm = (found.clock.scale * anchor.clock.scale - 1) * 1e6
    sensor.status, sensor.clock = "estimated", Clock(offset_s, drift_ppm, first_s)
    sensor.evidence, sensor.against = evidence, anchor.name
    sensor.uncertainty_s, sensor.confidence = uncertainty_s, found.confidence * anchor.confidence


def _row(sensor: _Sensor) -> dict[str, Any]:
    row = dict(zip(SENSOR, sensor.key, strict=True)) | asdict(sensor.clock)
    row |= {"status": sensor.status, "evidence": sensor.evidence, "against": sensor.against}
    row |= {"uncertainty_s": np.nan, "confidence": np.nan, "reason": ""}
    if sensor.status == "estimated":
        row |= {"uncertainty_s": sensor.uncertainty_s, "confidence": sensor.confidence}
    if sensor.status == "refused":
        tried = [f"{kind} against {name}: {why}" for (kind, name), why in sensor.failures.items()]
        reason = "; ".join(tried) or _NOTHING_SHARED
        row |= {"offset_s": np.nan, "drift_ppm": np.nan, "reason": reason}
    return row
