"""The usable share of a fingertip video's colour, of its movement, and of the better of them."""

from collections.abc import Iterator
from operator import attrgetter
from typing import Any

import numpy as np
import pandas as pd

from wearlab.designs.agreement.errors import mean_errors
from wearlab.errors import InputError
from wearlab.kinds.diversity.tables import ACTIVITIES, SEGMENTS, SHARES, SIGNALS
from wearlab.methods.camera.diversity import SLOWEST_HZ, USABLE, assess, switch
from wearlab.signal.windows import window_starts
from wearlab.stats.subjects import SHARE, mean_interval
from wearlab.store.shard import Row, Shard, Tables, exclusion, keys_of
from wearlab.store.signals import Store
from wearlab.store.tables import EXCLUSIONS, SENSOR

PUBLISHED_PCT = {"colour": 80.22, "movement": 71.30, "both": 85.23}
_STAGE = "diversity"
_NO_VIDEO = "no fingertip video covers it. List the clip with `kind` empty, and check the times."


def measure(shard: Shard, settings: dict[str, Any]) -> Tables:
    rows, left_out = [], []
    for trial, _ in shard.each_trial():
        own = shard.store.of_session(trial)
        during = (own.start_s < trial.end_s) & (own.end_s > trial.start_s)
        videos = own[during & (own.kind == "movement")]
        if videos.empty:
            left_out.append(exclusion(_STAGE, _NO_VIDEO, trial))
        for movement in list[Any](videos.itertuples()):
            if shard.leaves_out(trial, movement):
                continue
            try:
                found = list(_segments(shard.store, movement, trial, settings["segment_s"]))
            except InputError as error:
                left_out.append(exclusion(_STAGE, error.reason, movement, trial))
                continue
            rows += [keys_of(movement, trial) | {"activity": trial.activity} | r for r in found]
    return {SEGMENTS: SEGMENTS.frame(rows), EXCLUSIONS: EXCLUSIONS.frame(left_out)}


def conclude(
    measured: dict[str, pd.DataFrame], subjects: pd.DataFrame, settings: dict[str, Any]
) -> Tables:
    segments = measured[SEGMENTS.name].sort_values([*SENSOR, "trial", "start_s", "signal"])
    shares = [
        row
        | _gain(segments, row["signal"])
        | {"published_usable_pct": PUBLISHED_PCT[row["signal"]]}
        for row in _scores(segments)
    ]
    activities = [
        {"activity": activity} | row
        for activity, own in segments.groupby("activity")
        for row in _scores(own)
    ]
    return {
        SEGMENTS: segments.reset_index(drop=True),
        SHARES: SHARES.frame(shares),
        ACTIVITIES: ACTIVITIES.frame(activities),
    }


def _segments(store: Store, movement: Any, trial: Any, segment_s: float) -> Iterator[Row]:
    if not movement.rate_hz >= SLOWEST_HZ:
        raise InputError(f"the video has under {SLOWEST_HZ:g} frames a second", "Record faster.")
    streams = {"colour": _colour_of(store, movement), "movement": movement}
    first_s = max(trial.start_s, movement.start_s)
    last_s = min(trial.end_s, movement.end_s + 1.5 / movement.rate_hz)
    starts_s = first_s + window_starts(last_s - first_s, segment_s, segment_s)
    if not len(starts_s):
        raise InputError(f"it is under {segment_s:g} s long", "Record for longer.")
    for start_s in starts_s:
        readings = {
            name: assess(store.evenly(stream, start_s, start_s + segment_s), stream.rate_hz)
            for name, stream in streams.items()
        }
        reference_bpm = _reference_bpm(store, trial, start_s, start_s + segment_s)
        for signal, chosen in zip(SIGNALS, [*readings, switch(readings)], strict=True):
            yield readings[chosen]._asdict() | {
                "start_s": start_s - trial.start_s,
                "signal": signal,
                "chosen": chosen,
                "usable": readings[chosen].quality >= USABLE,
                "reference_bpm": reference_bpm,
            }


def _colour_of(store: Store, movement: Any) -> Any:
    video = attrgetter("device", "site", "start_s", "end_s")
    for stream in store.of_session(movement).itertuples():
        if stream.kind == "ppg" and video(stream) == video(movement):
            return stream
    raise InputError("the video's colour is missing", "Leave its kind empty in the sheet.")


def _reference_bpm(store: Store, trial: Any, start_s: float, end_s: float) -> float:
    own = store.of_session(trial)
    for stream in own[(own.kind == "hr") & (own.role == "reference")].itertuples():
        time_s, bpm = store.read(stream, start_s, end_s)
        inside = bpm[(time_s >= start_s) & (time_s < end_s) & (bpm[:, 0] > 0), 0]
        if len(inside):
            return float(inside.mean())
    return np.nan


def _scores(segments: pd.DataFrame) -> Iterator[Row]:
    for signal in SIGNALS:
        own = segments[segments.signal == signal]
        errors = mean_errors(own, [*SENSOR, "trial"])
        yield errors | {
            "signal": signal,
            "subjects": own.subject.nunique(),
            "segments": len(own),
            "usable_segments": own.usable.sum(),
            "usable_pct": 100 * own.usable.mean(),
            "scored_segments": (own.bpm - own.reference_bpm).count(),
            "within_5_bpm_pct": 100 * errors["within_5_bpm"],
        }


def _gain(segments: pd.DataFrame, signal: str) -> Row:
    own, both = (segments[segments.signal == name] for name in (signal, "both"))
    added = both.usable & ~own.usable.to_numpy()
    sums, counts = added.groupby(both.subject).agg(["sum", "size"]).to_numpy(float).T
    low, high = mean_interval(sums, counts, SHARE)
    return {"gain_pct": 100 * added.mean(), "gain_low": 100 * low, "gain_high": 100 * high}
