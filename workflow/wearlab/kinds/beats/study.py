"""ECG beat detection, scored against annotated beats."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from wearlab.arrays import Bools, Floats
from wearlab.kinds.beats.tables import BEAT_SCORES, BEAT_TIMING
from wearlab.stats.detection import match_beats
from wearlab.store.shard import Row, Shard, Tables
from wearlab.store.signals import Store

_COUNTS = ["beats", "true_positives", "false_positives", "false_negatives"]


def measure(shard: Shard, settings: Row) -> Tables:
    """A row for each session that has both an ECG and annotated beats. The first lead is used."""
    rows = list(_sessions(shard.store, settings["tolerance_s"]))
    return {table: table.frame(rows) for table in (BEAT_SCORES, BEAT_TIMING)}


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


def _sessions(store: Store, tolerance_s: float) -> Iterator[dict[str, Any]]:
    from wearlab.methods.beats.ecg import find_beats

    for ecg in store.streams[store.streams.kind == "ecg"].itertuples():
        streams = {stream.kind: stream for stream in store.of_session(ecg).itertuples()}
        if "beats" not in streams:
            continue
        found = find_beats(store.read(ecg)[1][:, 0], ecg.rate_hz)
        detected_s, annotated_s = ecg.start_s + found.times_s, store.read(streams["beats"])[0]
        if "unscored" in streams:
            opens_s, lengths_s = store.read(streams["unscored"])
            detected_s = detected_s[_outside(detected_s, opens_s, lengths_s[:, 0])]
            annotated_s = annotated_s[_outside(annotated_s, opens_s, lengths_s[:, 0])]
        match = match_beats(detected_s, annotated_s, tolerance_s)
        counts = match.true_positives, match.false_positives, match.false_negatives
        lost_s = sum(stretch.end_s - stretch.start_s for stretch in found.unusable)
        yield {
            "subject": ecg.subject,
            "session": ecg.session,
            **dict(zip(_COUNTS, (len(annotated_s), *counts), strict=True)),
            **_shares(*counts),
            "median_timing_error_ms": 1000 * pd.Series(np.abs(match.errors_s)).median(),
            "errors_ms": 1000 * np.abs(match.errors_s),
            "coverage": 1 - lost_s * ecg.rate_hz / ecg.samples,
        }


def _shares(hits: int, false: int, missed: int) -> dict[str, float]:
    return {
        "sensitivity": hits / max(hits + missed, 1),
        "precision": hits / max(hits + false, 1),
        "f1": 2 * hits / max(2 * hits + false + missed, 1),
    }


def _outside(times_s: Floats, opens_s: Floats, lengths_s: Floats) -> Bools:
    since_s = times_s[:, None] - opens_s
    return np.count_nonzero((since_s >= 0) & (since_s <= lengths_s), axis=1) == 0
