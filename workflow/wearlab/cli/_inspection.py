"""One subject through reading, alignment and segmentation, to see what a run would find."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from wearlab.cohort import Item
from wearlab.plugins import resolve
from wearlab.signal.blocks import joined_spans, spans_of
from wearlab.store.align import align
from wearlab.store.exclusions import gathered
from wearlab.store.ingest import TABLE_NAMES, ingest
from wearlab.store.signals import Store
from wearlab.store.tables import CLOCKS, EXCLUSIONS, PRESSES, STATED_CLOCKS, TRIALS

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
    subject: str, items: Iterator[Item], scratch: Path, checks: list[tuple[str, dict[str, Any]]]
) -> Inspection:
    """``checks`` holds each study's ``Kind.inspect`` with its settings."""
    paths = {name: str(scratch / name) for name in (*TABLE_NAMES, "clocks")}
    ingest(lambda _: items, [subject], paths)
    files, trials = [paths["streams"], paths["signals"]], TRIALS.read(paths["trials"])
    clocks = align(Store(*files), STATED_CLOCKS.read(paths["stated_clocks"]), trials)
    CLOCKS.write(clocks, paths["clocks"])
    store, listed = Store(files[0], files[1], paths["clocks"]), EXCLUSIONS.read(paths["exclusions"])
    parts = [listed]
    parts += [resolve(check)(store, trials, listed, settings) for check, settings in checks]
    stretches, covered = [], []
    for stream in store.streams.itertuples():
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


def _stretches(store: Store, stream: Any) -> pd.DataFrame:
    known_s = (time_s[np.isfinite(values).any(axis=1)] for time_s, values in store.pieces(stream))
    spans_s = joined_spans(np.vstack([spans_of(time_s, _GAP_S) for time_s in known_s]), _GAP_S)
    keys = {key: getattr(stream, key) for key in STREAM_KEYS}
    return pd.DataFrame(keys | {"start_s": spans_s[:, 0], "end_s": spans_s[:, 1]})
