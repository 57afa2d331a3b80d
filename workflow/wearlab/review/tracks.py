"""A heart-rate study's recordings: each method's track over the spectra of what it was given."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.designs.agreement.estimates.tables import ESTIMATES, REFERENCES, SEGMENT, SEGMENTS
from wearlab.errors import InputError
from wearlab.plan.study import Study
from wearlab.recording.sensor import Sensor
from wearlab.recording.signal import JoinedSignal
from wearlab.recording.trial import Span
from wearlab.review.appending import Refusal
from wearlab.review.axis import ticks
from wearlab.review.traces import in_view, listed
from wearlab.review.visit import Json, Visit, VisitKey, sensor_label
from wearlab.review.workspace import Workspace
from wearlab.signal.spectra import power_spectra
from wearlab.store.parquet import read_by_stamp
from wearlab.stream import pulse_channels

_SHOWN_BPM = (30.0, 220.0)
_MOST_WINDOWS = 600
_BLOCK_S = 1800.0  # of signal that is read at once


def scored_studies(workspace: Workspace) -> dict[str, Study]:
    studies = workspace.studies("heart_rate")
    return {study.name: study for study in studies if _scores_file(study).is_file()}


def recordings(workspace: Workspace, study: Study) -> Json:
    """Each recording with each method's error in the last run, which is None if it gave nothing."""
    scores = read_by_stamp(_scores_file(study))
    errors = scores[scores.method.isin(study.methods)].set_index([*SEGMENT, "method"]).mae_bpm
    known = errors.dropna().to_dict()
    rows = []
    for number, row in _segments(workspace, study).to_dict("index").items():
        key = VisitKey(study.dataset.name, row["subject"], row["session"])
        place = [row[name] for name in SEGMENT]
        rows.append(
            {
                "number": number,
                "code": key.code,
                "label": key.label(workspace.is_blind),
                "trial": "" if workspace.is_blind else row["activity"],
                "source": " · ".join(filter(None, [row["device"], row["site"]])),
                "errors": {method: known.get((*place, method)) for method in study.methods},
            }
        )
    methods = [{"name": name, "label": study.names.get(name, name)} for name in study.methods]
    return {"methods": methods, "recordings": rows}


def tracks(workspace: Workspace, study: Study, number: int, since_s: Span | None) -> Json:
    """Of one recording, between two times from the session's start or else all of it."""
    segments = _segments(workspace, study)
    if number not in segments.index:
        raise Refusal("This recording is not in the study", "Choose another.")
    segment = segments.to_dict("index")[number]
    visit = workspace.visit(VisitKey(study.dataset.name, segment["subject"], segment["session"]))
    view_s = segment["start_s"], segment["end_s"]
    if since_s:
        view_s = (
            max(visit.zero_s + since_s[0], view_s[0]),
            min(visit.zero_s + since_s[1], view_s[1]),
        )

    def line(rows: pd.DataFrame, names: list[str]) -> Json:
        own = rows[(rows[names] == [segment[name] for name in names]).all(axis=1)]
        own = own.sort_values("start_s")
        middles_s = segment["start_s"] + ((own.start_s + own.end_s) / 2).to_numpy()
        time_s, bpm = in_view(middles_s, own.value.to_numpy(), view_s)
        return {"x": listed(time_s - visit.zero_s, 2), "y": listed(bpm, 1)}

    file = f"{segment['shard']}.parquet"
    estimates = {name: Path(study.data, "estimates", name, file) for name in study.methods}
    sensor = visit.edited.sensor(*(segment[n] for n in ("subject", "session", "device", "site")))
    return {
        "title": f"{visit.trial_label(segment['trial'])} · {sensor_label(sensor)}",
        "view": [end_s - visit.zero_s for end_s in view_s],
        "ticks": ticks(visit, view_s),
        "reference": line(REFERENCES.read(Path(study.data, "references", file)), SEGMENT[:3]),
        "methods": {
            name: line(ESTIMATES.read(path), SEGMENT)
            for name, path in estimates.items()
            if path.is_file()
        },
        "spectra": [
            _spectra(visit, signal, view_s, study.settings) | {"title": title}
            for title, signal in _signals(visit, sensor, view_s)
        ],
    }


def _scores_file(study: Study) -> Path:
    return Path(study.data, "recording_scores.parquet")


def _segments(workspace: Workspace, study: Study) -> pd.DataFrame:
    """Numbered as they are stored, less those of anyone who has withdrawn."""
    files = sorted(Path(study.data, "segments").glob("*.parquet"))
    if not files:
        raise InputError("it has no stored recordings", "Run the study again.", study.data)
    parts = [SEGMENTS.read(file).assign(shard=file.stem) for file in files]
    rows = pd.concat(parts, ignore_index=True)
    is_in_study = rows.subject.isin(list(workspace.dataset(study.dataset.name).files))
    return rows[is_in_study & (rows.kind == "ppg")]


def _signals(visit: Visit, sensor: Sensor, view_s: Span) -> Iterator[tuple[str, JoinedSignal]]:
    """Another device's acceleration, which no method saw, can still explain a wrong track."""
    yield "PPG", sensor.signal("ppg", view_s)
    for each in (sensor, *visit.session.sensors):
        if each.files("acc", view_s):
            title = "Acceleration" if each is sensor else "Another device’s acceleration"
            yield title, each.signal("acc", view_s)
            return


def _spectra(visit: Visit, signal: JoinedSignal, view_s: Span, settings: Json) -> Json:
    """Each window's amplitudes, as a percentage of its greatest."""
    window_s = settings["window_s"]
    step_s = max(settings["step_s"], (view_s[1] - view_s[0]) / _MOST_WINDOWS)
    starts_s = np.arange(view_s[0], max(view_s[1] - window_s, view_s[0]) + 1e-3, step_s)
    blocks = np.split(starts_s, np.flatnonzero(np.diff((starts_s - view_s[0]) // _BLOCK_S)) + 1)
    windows = np.concatenate([_windows(signal, block_s, window_s) for block_s in blocks])
    spectra = power_spectra(np.nan_to_num(windows), signal.rate_hz, _SHOWN_BPM[1])
    is_shown = spectra.within(_SHOWN_BPM)
    is_whole = np.isfinite(windows).all(axis=2, keepdims=True)
    amplitude = np.sqrt((spectra.power * is_whole).sum(axis=1)[:, is_shown])
    greatest = amplitude.max(axis=1, keepdims=True, initial=0)
    percent = 100 * amplitude / np.where(greatest > 0, greatest, np.nan)
    return {
        "x": listed(starts_s + window_s / 2 - visit.zero_s, 2),
        "y": listed(spectra.bins_bpm[is_shown], 2),
        "z": listed(percent.T, 0),
    }


def _windows(signal: JoinedSignal, starts_s: Floats, window_s: float) -> Floats:
    """(windows, channels, samples)"""
    values = signal.evenly(starts_s[0], starts_s[-1] + window_s + 1)
    if signal.kind == "ppg":
        values = pulse_channels(values, signal.channels)
    firsts = np.round((starts_s - starts_s[0]) * signal.rate_hz).astype(int)
    rows = firsts[:, None] + np.arange(round(window_s * signal.rate_hz))
    return values.reshape(len(values), -1)[rows.clip(max=len(values) - 1)].transpose(0, 2, 1)
