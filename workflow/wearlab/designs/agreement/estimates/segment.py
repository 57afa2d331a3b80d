"""Cut a shard into trials: what each sensor offers an estimator, and each window's reference."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.designs.agreement.estimates.rows import trial_windows
from wearlab.designs.agreement.estimates.tables import REFERENCES, SEGMENTS
from wearlab.designs.rows import Row, Tables
from wearlab.errors import InputError
from wearlab.recording.session import Recording, Session
from wearlab.recording.shard import Shard
from wearlab.recording.trial import Trial
from wearlab.store.exclusions import exclusion, keys_of
from wearlab.store.tables import EXCLUSIONS

SCORED_KINDS = ("ppg", "ecg", "hr")


def segment(shard: Shard, window_s: float, step_s: float, needs_reference: bool = True) -> Tables:
    """Segments, references and exclusions. Estimators are given the first alone."""
    segments: list[Row] = []
    references, exclusions = [], []
    for session in shard.sessions.values():
        for trial in session.kept_trials():
            numbers = trial_windows(shard.store, trial, window_s, step_s)
            starts_s = numbers * float(step_s)
            try:
                bpm = _reference_bpm(session, trial, starts_s, window_s, needs_reference)
            except InputError as error:
                exclusions.append(exclusion("segmentation", error.reason, trial))
                continue
            windows = {"window": numbers, "start_s": starts_s, "end_s": starts_s + window_s}
            about = {"activity": trial.activity, "quantity": "heart_rate", "unit": "bpm"}
            references.append(pd.DataFrame(keys_of(trial) | about | windows | {"value": bpm}))
            for sensor in session.in_role("", trial):
                segments += _offered(Recording(session, trial, sensor))
    return {
        SEGMENTS: SEGMENTS.frame(segments),
        REFERENCES: REFERENCES.concat(references),
        EXCLUSIONS: EXCLUSIONS.frame(exclusions),
    }


def _reference_bpm(
    session: Session, trial: Trial, starts_s: Floats, window_s: float, is_needed: bool
) -> Floats:
    if not len(starts_s):
        raise InputError(f"the trial is shorter than a window of {window_s:g} s")
    if not is_needed:
        return np.full(len(starts_s), np.nan)
    bpm = session.reference(trial).bpm(trial.start_s + starts_s, window_s)
    if np.isnan(bpm).all():
        raise InputError("no window has enough of the reference", "Check its contact.")
    return bpm


def _offered(recording: Recording) -> Iterator[Row]:
    """A sensor that is silent during the trial still has its segment, so that coverage shows it."""
    sensor, trial = recording.sensor, recording.trial

    def stream(kind: str) -> str:
        return kind if sensor.files(kind, trial.span_s) else ""

    # A gyroscope without three axes and a rate is passed over, so that it costs no method a window.
    gyroscopes = sensor.files("gyro", trial.span_s)
    has_gyro = all(len(each.channels) == 3 and each.rate_hz > 0 for each in gyroscopes)
    for kind in filter(sensor.has, SCORED_KINDS):
        yield recording.keys | {
            "kind": kind,
            "stream": stream(kind),
            "acc_stream": stream("acc"),
            "gyro_stream": stream("gyro") if has_gyro else "",
            "start_s": trial.start_s,
            "end_s": trial.end_s,
        }
