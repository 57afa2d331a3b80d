"""Heart rate from video of a face against a reference (Lee), by clip and by skin tone."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.cohort import UNREAD
from wearlab.designs.agreement.errors import mae_interval, mean_errors
from wearlab.designs.sheet import published
from wearlab.errors import InputError
from wearlab.estimators import fft_peak
from wearlab.kinds.face.tables import CLIP, CLIPS, GROUPS, WINDOWS
from wearlab.methods.heart_rate.run import track
from wearlab.store.shard import Row, Shard, Tables, exclusion, for_each, keys_of, why_unusable
from wearlab.store.signals import Store
from wearlab.store.tables import EXCLUSIONS

_STEP_S = 2.0
_REFUSED = "clip refused"
_PLAUSIBLE_BPM = (30, 230)


def measure(shard: Shard, settings: dict[str, Any]) -> Tables:
    windows: list[Row] = []
    left_out: list[Row] = []
    for trial, streams in shard.each_trial():
        try:
            rows = list(_trial(shard, trial, streams, settings["window_s"]))
        except InputError as error:
            left_out.append(exclusion("scoring", error.reason, trial))
            continue
        windows += [keys_of(trial) | {"activity": trial.activity} | row for row in rows]
        reasons = [row["reason"] for row in rows]
        if _REFUSED not in reasons and (reason := why_unusable(reasons)):
            left_out.append(exclusion("scoring", reason, trial))
    # A camera's several files each give a row for a window, and only one of them covers it.
    table = WINDOWS.frame(windows).sort_values("reason", kind="stable")
    table = table.drop_duplicates([*CLIP, "start_s"]).sort_index()
    return {WINDOWS: table, EXCLUSIONS: EXCLUSIONS.frame(left_out)}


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


def _trial(shard: Shard, trial: Any, streams: list[Any], window_s: float) -> Iterator[Row]:
    """Each window that has a reference. One without a rate counts against coverage."""
    offsets_s = np.arange(0, trial.end_s - trial.start_s - window_s + 1e-6, _STEP_S)
    if not len(offsets_s):
        raise InputError(f"the trial is shorter than {window_s:g} s", "Lower `window_s`.")
    references = _references(shard.store, streams, trial.start_s + offsets_s, window_s)
    cameras = [s for s in streams if s.kind == "ppg" and s.role != "reference"]
    # A refused clip has no stream. Leaving it out would flatter the coverage.
    own = shard.listed[(shard.listed.subject == trial.subject) & shard.listed.stage.isin(UNREAD)]
    refused = own[own.session == trial.session][["device", "site"]].drop_duplicates()
    rates: list[Any] = [
        (s.device, s.site, _rates(shard.store, s, trial, window_s)) for s in cameras
    ]
    rates = rates or [(device, site, None) for device, site in refused.to_numpy()]
    if not rates:
        raise InputError("it has no pulse from a video", "Add the clip to the recordings sheet.")
    for device, site, found in rates:
        for k in np.flatnonzero(np.isfinite(references)):
            absent = (np.nan, _REFUSED if found is None else "too short")
            bpm, reason = found[k] if found and k < len(found) else absent
            window = {"start_s": offsets_s[k], "reference_bpm": references[k]}
            yield window | {"device": device, "site": site, "bpm": bpm, "reason": reason}


def _rates(store: Store, stream: Any, trial: Any, window_s: float) -> list[tuple[float, str]]:
    if not np.isfinite(stream.rate_hz):
        return []
    # A sample more, or rounding in the frame rate could cost the last window.
    pulse = store.evenly(stream, trial.start_s, trial.end_s + 1 / stream.rate_hz)
    rows = track(fft_peak, pulse, stream.rate_hz, window_s, _STEP_S)
    return list(zip(rows.bpm, rows.reason, strict=True))


def _references(store: Store, streams: list[Any], starts_s: Floats, window_s: float) -> Floats:
    """The mean reference of each window, where at least half of its values are plausible."""
    means = np.full(len(starts_s), np.nan)
    for stream in (s for s in streams if s.role == "reference" and s.kind == "hr"):
        time_s, values = store.read(stream, starts_s[0], starts_s[-1] + window_s)
        for k in np.flatnonzero(np.isnan(means)):
            bpm = values[slice(*np.searchsorted(time_s, [starts_s[k], starts_s[k] + window_s])), 0]
            good = bpm[(bpm >= _PLAUSIBLE_BPM[0]) & (bpm <= _PLAUSIBLE_BPM[1])]
            if len(good) and 2 * len(good) >= len(bpm):
                means[k] = good.mean()
    if np.isnan(means).all():
        fix = "Check its role, kind and times. `wearlab hr` gives a clip's rate without one."
        raise InputError("it has no reference heart rate", fix)
    return means


def _scores(windows: pd.DataFrame) -> Row:
    answered = windows.bpm.count()
    extent = {"windows": len(windows), "n": answered, "coverage": answered / len(windows)}
    return extent | mean_errors(windows, CLIP)
