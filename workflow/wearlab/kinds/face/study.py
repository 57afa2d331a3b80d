"""Heart rate from video of a face against a reference (Lee), by clip and by skin tone."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from wearlab.cohort import UNREAD
from wearlab.designs.agreement.design import Agreement
from wearlab.designs.agreement.errors import mae_interval, mean_errors
from wearlab.designs.measuring import Found, Settings
from wearlab.designs.rows import Row, Tables, for_each
from wearlab.designs.sheet import published
from wearlab.estimators import fft_peak
from wearlab.kinds.face.tables import CLIP, CLIPS, GROUPS, WINDOWS
from wearlab.methods.heart_rate.run import track
from wearlab.recording.session import Recording, Session
from wearlab.recording.shard import Shard
from wearlab.recording.trial import Trial, TrialError
from wearlab.store.exclusions import keys_of
from wearlab.store.tables import SENSOR

_STEP_S = 2.0
_REFUSED = "clip refused"


def measure(shard: Shard, settings: Settings) -> Tables:
    tables = _measure_clips(shard, settings)
    refused = list(_refused_clips(shard, settings["window_s"]))
    return tables | {WINDOWS: WINDOWS.concat([tables[WINDOWS], *refused])}


def _of_clip(recording: Recording, settings: Settings) -> Found:
    window_s, trial = settings["window_s"], recording.trial
    windows, camera = _windows(recording.session, trial, window_s), recording.signal("ppg")
    # A sample more, or rounding in the frame rate could cost the last window.
    pulse = camera.evenly(trial.start_s, trial.end_s + 1 / camera.rate_hz)
    rates = track(fft_peak, pulse, camera.rate_hz, window_s, _STEP_S)[["bpm", "reason"]]
    yield WINDOWS, windows.join(rates).fillna({"reason": "too short"})


_measure_clips = Agreement(
    stage="scoring",
    kinds=("ppg",),
    lacking="pulse from a video",
    tables=(WINDOWS,),
    of_recording=_of_clip,
)


def _windows(session: Session, trial: Trial, window_s: float) -> pd.DataFrame:
    """Those that have a reference, by their numbers. One without a rate counts against coverage."""
    offsets_s = np.arange(0, trial.duration_s - window_s + 1e-6, _STEP_S)
    if not len(offsets_s):
        raise TrialError(f"the trial is shorter than {window_s:g} s", "Lower `window_s`.")
    bpm = session.reference(trial).bpm(trial.start_s + offsets_s, window_s)
    return pd.DataFrame({"start_s": offsets_s, "reference_bpm": bpm}).dropna()


def _refused_clips(shard: Shard, window_s: float) -> Iterator[pd.DataFrame]:
    """A clip that could not be read has no stream. Leaving it out would flatter the coverage."""
    unread = shard.listed[shard.listed.stage.isin(UNREAD)][SENSOR].drop_duplicates()
    for subject, name, device, site in unread.to_numpy():
        session = shard.sessions.get((subject, name))
        if not session or any(sensor.has("ppg") for sensor in session.in_role("")):
            continue
        for trial in session.kept_trials():
            with suppress(TrialError):
                keys = keys_of(trial) | {"activity": trial.activity, "device": device, "site": site}
                yield _windows(session, trial, window_s).assign(**keys, bpm=np.nan, reason=_REFUSED)


def conclude(
    measured: dict[str, pd.DataFrame], subjects: pd.DataFrame, settings: dict[str, Any]
) -> Tables:
    windows = measured[WINDOWS.name].sort_values([*CLIP, "start_s"], ignore_index=True)
    shown = published(subjects, settings)
    stated = shown[shown.attribute == "skin_tone"]
    tones = {row.subject: row.value for row in stated.itertuples() if row.value}
    toned = windows.assign(skin_tone=[tones.get(name, "not stated") for name in windows.subject])
    clips = for_each(toned, [*CLIP, "skin_tone"], _scores)
    groups = [
        {"by": by.replace("_", " "), "group": group, "subjects": own.subject.nunique()}
        | _scores(own)
        | mae_interval(own, CLIP)
        for by in ("all", "skin_tone", "activity")
        for group, own in toned.assign(all="all").groupby(by)
    ]
    return {CLIPS: CLIPS.frame(clips), GROUPS: GROUPS.frame(groups)}


def _scores(windows: pd.DataFrame) -> Row:
    answered = windows.bpm.count()
    extent = {"windows": len(windows), "n": answered, "coverage": answered / len(windows)}
    return extent | mean_errors(windows, CLIP)
