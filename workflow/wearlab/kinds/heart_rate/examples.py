"""The recordings that the spectrogram figure shows, chosen by rule and not by eye."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy.signal import periodogram

from wearlab.kinds.heart_rate.score import paired_windows
from wearlab.kinds.heart_rate.shards import Shard
from wearlab.kinds.heart_rate.tables import (
    ESTIMATES,
    EXAMPLE_SPECTRA,
    EXAMPLE_TRACKS,
    REFERENCES,
    SEGMENT,
    SEGMENTS,
)
from wearlab.signal.gaps import hold_last
from wearlab.signal.windows import cut, window_starts
from wearlab.store.signals import Store
from wearlab.stream import pulse_channels

_LONGEST_S = 900.0
_MOST_COLUMNS = 220
_BPM = np.arange(30.0, 221.0, 2.0)


def examples(
    recordings: pd.DataFrame,
    shards: list[tuple[Shard, list[str]]],
    methods: list[str],
    window_s: float,
    step_s: float,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Spectra and tracks. ``shards`` pairs each shard with its files of estimates."""
    columns: list[dict[str, Any]] = []
    tracks = []
    for example in choose(recordings, methods).to_dict("records"):
        for shard, estimates in shards:
            segments = SEGMENTS.read(shard.segments).merge(pd.DataFrame([example]), on=SEGMENT)
            for segment in segments[segments.kind == "ppg"].itertuples():
                columns += spectra(Store(*shard.store), segment, window_s, step_s)
                early = ESTIMATES.concat(_early(path) for path in estimates)
                own = early.merge(pd.DataFrame([example]), on=SEGMENT)
                pairs = paired_windows(own, REFERENCES.read(shard.references))
                pairs = pairs.assign(time_s=pairs.end_s - window_s / 2)
                tracks += [pairs[pairs.method == method] for method in methods]
    return EXAMPLE_SPECTRA.frame(columns), EXAMPLE_TRACKS.concat(tracks)


def _early(path: str) -> pd.DataFrame:
    estimates = ESTIMATES.read(path)
    return estimates[estimates.end_s <= _LONGEST_S]


def choose(recordings: pd.DataFrame, methods: list[str]) -> pd.DataFrame:
    """The easiest, middle and hardest recording by the methods' median error.

    Only the longer half of the recordings compete, since a few windows make no picture.
    """
    scored = recordings[recordings.method.isin(methods)].dropna(subset="mae_bpm")
    scored = scored[scored.windows >= 0.5 * scored.windows.median()]
    ranked = scored.groupby(SEGMENT).mae_bpm.median().sort_values(kind="stable").reset_index()
    places = {len(ranked) - 1: "Hardest", 0: "Easiest", len(ranked) // 2: "Middle"}
    chosen = sorted(place for place in places if 0 <= place < len(ranked))
    return ranked.iloc[chosen].assign(example=[places[place] for place in chosen])


def spectra(store: Store, segment: Any, window_s: float, step_s: float) -> Iterator[dict[str, Any]]:
    """The PPG's power in each window, as a share of that window's highest."""
    stream = store.find(segment, segment.stream)
    end_s = min(segment.end_s, segment.start_s + _LONGEST_S)
    ppg = np.nan_to_num(
        hold_last(pulse_channels(store.evenly(stream, segment.start_s, end_s), stream.channels))
    )
    starts_s = window_starts(end_s - segment.start_s + 1e-6, window_s, step_s)
    starts_s = starts_s[(starts_s + window_s) * stream.rate_hz <= len(ppg) + 0.5]
    starts_s = starts_s[:: 1 + len(starts_s) // _MOST_COLUMNS]
    title = f"subject {segment.subject}, {segment.activity}, {segment.site}"
    for start_s in starts_s:
        window = cut(ppg, stream.rate_hz, np.array([start_s]), window_s)[0]
        hz, power = periodogram(window, stream.rate_hz, "hann", 4 * window.shape[1], "linear")
        power = np.interp(_BPM, 60 * hz, power.mean(axis=0))
        yield {
            "example": segment.example,
            "title": title,
            "time_s": start_s + window_s / 2,
            "bpm": _BPM,
            "power": power / (power.max() or 1),
        }
