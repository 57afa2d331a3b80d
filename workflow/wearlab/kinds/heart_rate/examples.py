"""The recordings that the spectrogram figure shows, chosen by rule and not by eye."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.signal import periodogram

from wearlab.designs.agreement.estimates.rows import segments_of, sensor_of
from wearlab.designs.agreement.estimates.tables import (
    ESTIMATES,
    REFERENCES,
    SEGMENT,
    SEGMENTS,
    Segment,
)
from wearlab.designs.rows import Row, Tables
from wearlab.designs.stages import Measured
from wearlab.kinds.heart_rate.score import paired_windows
from wearlab.kinds.heart_rate.tables import EXAMPLE_SPECTRA, EXAMPLE_TRACKS
from wearlab.recording.shard import Shard
from wearlab.signal.gaps import hold_last
from wearlab.signal.windows import cut, window_starts
from wearlab.stream import pulse_channels

_LONGEST_S = 900.0
_MOST_COLUMNS = 220
_BPM = np.arange(30.0, 221.0, 2.0)


def examples(
    recordings: pd.DataFrame, measured: Measured, window_s: float, step_s: float
) -> Tables:
    """Their spectra, and each method's track."""
    columns: list[Row] = []
    tracks = []
    for example in choose(recordings, measured.methods).to_dict("records"):
        wanted = pd.DataFrame([example])
        for shard in measured.places:
            segments = SEGMENTS.read(measured.file("segments", shard)).merge(wanted, on=SEGMENT)
            for segment in segments_of(segments, "ppg"):
                found = spectra(measured.shard(shard), segment, window_s, step_s)
                columns += [{"example": example["example"]} | row for row in found]
                references = REFERENCES.read(measured.file("references", shard))
                for method in measured.methods:
                    estimates = ESTIMATES.read(measured.file(f"estimates/{method}", shard))
                    own = estimates[estimates.end_s <= _LONGEST_S].merge(wanted, on=SEGMENT)
                    pairs = paired_windows(own, references)
                    tracks.append(pairs.assign(time_s=pairs.end_s - window_s / 2))
    return {
        EXAMPLE_SPECTRA: EXAMPLE_SPECTRA.frame(columns),
        EXAMPLE_TRACKS: EXAMPLE_TRACKS.concat(tracks),
    }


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


def spectra(shard: Shard, segment: Segment, window_s: float, step_s: float) -> Iterator[Row]:
    """The PPG's power in each window, as a share of that window's highest."""
    if not segment.stream:
        return
    stream = sensor_of(shard, segment).signal("ppg", (segment.start_s, segment.end_s))
    end_s = min(segment.end_s, segment.start_s + _LONGEST_S)
    ppg = np.nan_to_num(
        hold_last(pulse_channels(stream.evenly(segment.start_s, end_s), stream.channels))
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
            "title": title,
            "time_s": start_s + window_s / 2,
            "bpm": _BPM,
            "power": power / (power.max() or 1),
        }
