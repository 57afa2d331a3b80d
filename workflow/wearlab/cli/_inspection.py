"""One subject through reading, alignment and segmentation, to see what a run would find."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from wearlab.plan.datasets import Dataset
from wearlab.plugins import resolve
from wearlab.recording.corrections import place_corrections
from wearlab.recording.derive import ecg
from wearlab.recording.shard import Shard
from wearlab.sheets.corrections import OF_TRIALS
from wearlab.sheets.load import load_subject
from wearlab.sheets.overruled import Overruled
from wearlab.signal.blocks import joined_spans, spans_of
from wearlab.store.exclusions import gathered
from wearlab.store.ingest import TABLE_NAMES, ingest
from wearlab.store.signals import Store
from wearlab.store.tables import CLOCKS, EXCLUSIONS, PRESSES, StoredStream

STREAM_KEYS = ("session", "device", "site", "kind", "role")
_GAP_S = 5.0


@dataclass(frozen=True)
class Inspection:
    streams: pd.DataFrame
    stretches: pd.DataFrame  # where each stream has samples, in session time
    trials: pd.DataFrame
    clocks: pd.DataFrame
    exclusions: pd.DataFrame
    presses: pd.DataFrame


def inspect_subject(
    dataset: Dataset, subject: str, scratch: Path, checks: list[tuple[str, dict[str, Any]]]
) -> Inspection:
    """``checks`` holds each study's ``Kind.inspect`` with its settings."""
    paths = {name: str(scratch / f"{name}.parquet") for name in TABLE_NAMES}
    rows, overruled = dataset.rows[subject], Overruled(dataset.overruled, subject)
    ingest(lambda _: load_subject(rows, dataset.reader_folder, overruled), [subject], paths)
    shard = Shard.open(scratch)
    # Edits of beats need the beats, which only a run finds.
    edges = [row for row in rows["edits"] if row["action"] in OF_TRIALS]
    corrections = {subject: rows | {"edits": edges}}
    shard = shard.with_edits(*place_corrections(shard, corrections, dataset.correction_sheets))
    store, trials, clocks = shard.store, shard.trials, CLOCKS.read(paths["clocks"])
    parts = [shard.listed]
    if checks:
        ecg.derive(shard)
        parts += [resolve(check)(shard, settings)[EXCLUSIONS] for check, settings in checks]
    stretches, covered = [], []
    for stream in (StoredStream(*row) for row in store.streams.itertuples(index=False)):
        own = _stretches(store, stream)
        during = trials[trials.session == stream.session]
        hits = [
            ((own.end_s >= t.start_s) & (own.start_s < t.end_s)).any() for t in during.itertuples()
        ]
        covered.append(f"{sum(hits)} of {len(hits)}")
        stretches.append(own)
    minutes = (store.streams.end_s - store.streams.start_s) / 60
    return Inspection(
        store.streams.assign(minutes=minutes, trials_covered=covered),
        pd.concat(stretches) if stretches else pd.DataFrame(),
        trials,
        clocks,
        gathered(EXCLUSIONS.concat(parts).drop_duplicates(), clocks),
        PRESSES.read(paths["presses"]),
    )


def _stretches(store: Store, stream: StoredStream) -> pd.DataFrame:
    known_s = (time_s[np.isfinite(values).any(axis=1)] for time_s, values in store.pieces(stream))
    spans_s = joined_spans(np.vstack([spans_of(time_s, _GAP_S) for time_s in known_s]), _GAP_S)
    keys = {key: getattr(stream, key) for key in STREAM_KEYS}
    return pd.DataFrame(keys | {"start_s": spans_s[:, 0], "end_s": spans_s[:, 1]})
