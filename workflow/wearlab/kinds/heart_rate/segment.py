"""Cut a shard into trials: which stream each sensor offers, and the reference of each window."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.cohort import Exclusion
from wearlab.errors import InputError
from wearlab.kinds.heart_rate.rows import trial_windows
from wearlab.kinds.heart_rate.tables import REFERENCES, SEGMENTS
from wearlab.methods.heart_rate.rates import (
    POSSIBLE_BPM,
    ecg_rates,
    mean_in_windows,
    rate_from_beats,
    rate_from_intervals,
)
from wearlab.store.exclusions import excluded
from wearlab.store.signals import Store
from wearlab.store.tables import EXCLUSIONS, TRIAL

SCORED_KINDS = ("ppg", "ecg", "hr")
_REFERENCE_KINDS = ("window_hr", "beats", "hr", "rr", "ecg")  # in order of preference


def segment(
    store: Store,
    trials: pd.DataFrame,
    listed: pd.DataFrame,
    window_s: float,
    step_s: float,
    needs_reference: bool = True,
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """Segments, references and exclusions. Estimators are given the first alone.

    ``listed`` holds the dataset's exclusions, among them those of the user's sheet.
    """
    segments, references, exclusions = [], [], []
    for trial in trials.itertuples():
        keys = {key: getattr(trial, key) for key in [*TRIAL, "activity"]}
        if excluded(listed, trial):
            continue
        streams = [
            s for s in store.in_session(trial) if not excluded(listed, trial, s.device, s.site)
        ]
        try:
            starts_s, bpm = _windows(store, streams, trial, window_s, step_s, needs_reference)
        except InputError as error:
            lost = Exclusion(error.reason, trial.session, trial=trial.trial, stage="segmentation")
            exclusions.append({"subject": trial.subject, **asdict(lost)})
            continue
        numbers = np.rint(starts_s / step_s).astype(int)
        windows = {"window": numbers, "start_s": starts_s, "end_s": starts_s + window_s}
        measure = {"quantity": "heart_rate", "unit": "bpm", "value": bpm}
        references.append(pd.DataFrame(keys | windows | measure))
        segments += [keys | offered for offered in _offered(streams, trial)]
    return SEGMENTS.frame(segments), REFERENCES.concat(references), EXCLUSIONS.frame(exclusions)


def left_out(
    store: Store, trials: pd.DataFrame, listed: pd.DataFrame, settings: dict[str, Any]
) -> pd.DataFrame:
    return segment(store, trials, listed, settings["window_s"], settings["step_s"])[2]


def _windows(
    store: Store,
    streams: list[Any],
    trial: Any,
    window_s: float,
    step_s: float,
    needs_reference: bool,
) -> tuple[Floats, Floats]:
    """The start and the reference of each of a trial's windows."""
    starts_s = trial_windows(store, trial, window_s, step_s) * float(step_s)
    if not len(starts_s):
        raise InputError(f"the trial is shorter than a window of {window_s:g} s")
    bpm = _reference(store, streams, trial.start_s + starts_s, window_s)
    if needs_reference and not np.isfinite(bpm).any():
        fix = "Check that a file has the role reference, and its timezone and offset."
        raise InputError("there is no reference during the trial", fix)
    return starts_s, bpm


def _offered(streams: list[Any], trial: Any) -> Iterator[dict[str, Any]]:
    """A sensor that is silent during the trial still has its segment, so that coverage shows it."""
    scored = [stream for stream in streams if stream.role != "reference"]
    for device, site in sorted({(stream.device, stream.site) for stream in scored}):
        sensor = [stream for stream in scored if (stream.device, stream.site) == (device, site)]
        for kind in (kind for kind in SCORED_KINDS if _of_kind(sensor, kind)):
            yield {
                "device": device,
                "site": site,
                "kind": kind,
                "stream": _fullest(_of_kind(sensor, kind), trial),
                "acc_stream": _fullest(_of_kind(sensor, "acc"), trial),
                "gyro_stream": _fullest(_gyroscopes(sensor), trial),
                "start_s": trial.start_s,
                "end_s": trial.end_s,
            }


def _of_kind(streams: list[Any], kind: str) -> list[Any]:
    return [stream for stream in streams if stream.kind == kind]


def _gyroscopes(streams: list[Any]) -> list[Any]:
    """One without three axes and a rate is passed over, so that it costs no method its windows."""
    return [s for s in _of_kind(streams, "gyro") if len(s.channels) == 3 and s.rate_hz > 0]


def _fullest(streams: list[Any], trial: Any) -> str:
    """The name of the stream that covers most of the trial; "" where none reaches it."""

    def overlap_s(stream: Any) -> float:
        return float(min(stream.end_s, trial.end_s) - max(stream.start_s, trial.start_s))

    reaching = [stream for stream in streams if overlap_s(stream) >= 0]
    return str(max(reaching, key=overlap_s).stream) if reaching else ""


def _reference(store: Store, streams: list[Any], starts_s: Floats, window_s: float) -> Floats:
    bpm = np.full(len(starts_s), np.nan)
    references = [stream for stream in streams if stream.role == "reference"]
    for kind in _REFERENCE_KINDS:
        for stream in _of_kind(references, kind):
            own = _rates(store, stream, starts_s, window_s)
            possible = (own >= POSSIBLE_BPM[0]) & (own <= POSSIBLE_BPM[1])
            bpm = np.where(np.isnan(bpm) & possible, own, bpm)
        if np.isfinite(bpm).any():
            break
    return bpm


def _rates(store: Store, stream: Any, starts_s: Floats, window_s: float) -> Floats:
    kind, span_s = stream.kind, (starts_s[0], starts_s[-1] + window_s)
    if kind == "ecg":
        return ecg_rates(store.signal(stream, *span_s), starts_s - span_s[0], window_s)
    time_s, values = store.read(stream, *span_s)
    if not len(time_s):
        return np.full(len(starts_s), np.nan)
    return window_rates(kind, time_s, values[:, 0], starts_s, window_s)


def window_rates(
    kind: str, time_s: Floats, values: Floats, starts_s: Floats, window_s: float
) -> Floats:
    if kind == "window_hr":  # a set's own labels, stamped at the centres of its windows
        return np.interp(starts_s + window_s / 2, time_s, values, left=np.nan, right=np.nan)
    if kind == "beats":
        return rate_from_beats(time_s, starts_s, window_s)
    measure = rate_from_intervals if kind == "rr" else mean_in_windows
    return measure(time_s, values, starts_s, window_s)
