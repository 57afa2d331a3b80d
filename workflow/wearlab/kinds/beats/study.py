"""ECG beat detection, scored against annotated beats."""

import numpy as np
import pandas as pd

from wearlab.arrays import Bools, Floats
from wearlab.designs.measuring import Found, Settings
from wearlab.designs.periods.design import Periods
from wearlab.designs.rows import Row, Tables
from wearlab.errors import InputError
from wearlab.kinds.beats.tables import BEAT_SCORES, BEAT_TIMING
from wearlab.recording.sensor import Sensor
from wearlab.recording.session import Session
from wearlab.recording.shard import Shard
from wearlab.recording.slots import Slots
from wearlab.signal.blocks import joined_spans, spans_of
from wearlab.stats.detection import match_beats

_UNMARKED_S = 10.0  # outside the trials, a longer pause in the marks is not scored
_COUNTS = ["beats", "true_positives", "false_positives", "false_negatives"]


def measure(shard: Shard, settings: Settings) -> Tables:
    design = Periods(
        stage="beats",
        kinds=("ecg",),
        lacking="ECG",
        tables=(BEAT_SCORES, BEAT_TIMING),
        of_sensor=_of_ecg,
    )
    return design(shard, settings)


def _of_ecg(session: Session, sensor: Sensor, settings: Settings) -> Found:
    """One row for the ECG's first lead: in the trials and wherever beats are marked."""
    ecg, markers = sensor.signal("ecg"), [s for s in session.kept_sensors() if s.has("beats")]
    if not markers:
        fix = "List their times as kind `beats`, a row for each beat."
        raise InputError("its session has no marked beats", fix)
    marked_s, tolerance_s = markers[0].signal("beats").samples()[0], settings["tolerance_s"]
    around_s = spans_of(marked_s, _UNMARKED_S) + np.array([-tolerance_s, tolerance_s])
    trials_s = [trial.span_s for trial in session.trials]
    scored_s = joined_spans(np.vstack([around_s, *trials_s]), 0)
    unscored_s = _unscored_s(session, [sensor, markers[0]])
    detected_s, marked_s = (
        times_s[_within(times_s, scored_s) & ~_within(times_s, unscored_s)]
        for times_s in (sensor.r_peaks().time_s.to_numpy(), marked_s)
    )

    match = match_beats(detected_s, marked_s, tolerance_s)
    counts = match.true_positives, match.false_positives, match.false_negatives
    errors_ms = 1000 * np.abs(match.errors_s)
    recorded_s = scored_s.clip(ecg.start_s, ecg.end_s + 1 / ecg.rate_hz)
    lost_s = Slots.of_spans(joined_spans(sensor.ecg_gaps_s(), 0)).seconds(recorded_s).sum()
    row = dict(zip(_COUNTS, (len(marked_s), *counts), strict=True)) | _shares(*counts)
    row |= {"median_timing_error_ms": pd.Series(errors_ms).median()}
    yield BEAT_SCORES, pd.DataFrame([row | {"coverage": 1 - lost_s / np.diff(recorded_s).sum()}])
    yield BEAT_TIMING, pd.DataFrame({"errors_ms": [errors_ms]})


def _unscored_s(session: Session, sensors: list[Sensor]) -> Floats:
    """(n, 2): what the user leaves out, and what annotators say cannot be scored."""
    excluded = [t for t in session.trials if any(session.leaves_out(t, each) for each in sensors)]
    spans_s = [np.reshape([trial.span_s for trial in excluded], (-1, 2))]
    for sensor, kind in zip(sensors, ("ecg", "beats"), strict=True):
        spans_s.append(sensor.store.edits.excluded_s(sensor, kind))
    for signal in (each for sensor in session.sensors for each in sensor.signals("unscored")):
        opens_s, lengths_s = signal.samples()
        spans_s.append(np.column_stack([opens_s, opens_s + lengths_s[:, 0]]))
    return np.vstack(spans_s)


def conclude(measured: dict[str, pd.DataFrame], subjects: pd.DataFrame, settings: Row) -> Tables:
    """The rows, and one for them all, in which every beat weighs the same."""
    scores = measured[BEAT_SCORES.name]
    total = scores[_COUNTS].sum().to_dict() | {"subject": "all", "session": "all"}
    total |= {"coverage": np.average(scores.coverage, weights=scores.beats)}
    errors_ms = np.concatenate(measured[BEAT_TIMING.name].errors_ms.tolist())
    total |= {"median_timing_error_ms": pd.Series(errors_ms).median()}
    rows = scores.sort_values(["subject", "session"]).to_dict("records")
    total |= _shares(*(total[name] for name in _COUNTS[1:]))
    return {BEAT_SCORES: BEAT_SCORES.frame([*rows, total])}


def _shares(hits: int, false: int, missed: int) -> dict[str, float]:
    return {
        "sensitivity": hits / max(hits + missed, 1),
        "precision": hits / max(hits + false, 1),
        "f1": 2 * hits / max(2 * hits + false + missed, 1),
    }


def _within(times_s: Floats, spans_s: Floats) -> Bools:
    inside = (times_s[:, None] >= spans_s[:, 0]) & (times_s[:, None] <= spans_s[:, 1])
    return np.count_nonzero(inside, axis=1) > 0
