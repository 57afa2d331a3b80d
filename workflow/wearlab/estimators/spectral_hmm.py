"""A learned scorer of candidate rates, and a hidden Markov chain: docs/methods/spectral-hmm.md.

The shipped model was trained on data that is free for academic research only: see
spectral_hmm.NOTICE.txt. ``wfpv_viterbi`` is free of those terms.
"""

from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from wearlab.errors import InputError
from wearlab.methods.heart_rate.hmm import frames, network
from wearlab.methods.heart_rate.hmm.candidates import RATES_BPM
from wearlab.methods.heart_rate.hmm.decode import decode
from wearlab.methods.heart_rate.hmm.doubts import doubted
from wearlab.methods.heart_rate.hmm.evidence import weigh
from wearlab.methods.heart_rate.signals import Example, Signals

INFO = {
    "name": "Spectral HMM (ours)",
    "citation": "wearlab's own; trained on SPC-2015 (Zhang 2015), BAMI-1 (Lee 2019), GalaxyPPG"
    " (Park 2025), PPG-DaLiA (Reiss 2019) and Stress-Predict (Iqbal 2022)",
    "references": "zhang2015 lee2019 park2025 reiss2019 iqbal2022",
    "acc": "optional",
    "bpm_range": (35, 220),
    "shortest_s": 8.0,
    "trained_on": ["spc2015", "bami1", "galaxyppg", "ppg-dalia-part", "stress-predict"],
    "model_version": 1,
}


def estimate(
    signals: Signals, model: Mapping[str, Any] | None = None, *, causal: bool = False
) -> tuple[Any, ...]:
    """Return each window's rate, the probability that it is within 5 bpm, and why it has none."""
    model = model or _shipped()
    low, high = signals.bpm_range
    allowed = (low - 1 < RATES_BPM) & (high + 1 > RATES_BPM)
    if not allowed.any():
        raise InputError("spectral_hmm sees only 30 to 230 bpm", "Give a bpm_range within that.")
    starts_s = frames.frame_starts(signals)
    usable = frames.usable_frames(signals, starts_s)
    if not usable.any():
        return np.full(len(signals.usable), np.nan), np.zeros(len(signals.usable))
    evidence = weigh(signals, starts_s, usable, network.unpacked(network.SCORER, model), causal)
    bpm, quality = decode(evidence, allowed, model)
    bpm = np.clip(bpm * frames.stretch(signals.rate_hz), low, high)
    if causal:
        last = frames.last_frames(signals, starts_s)
        bpm, quality = np.where((last >= 0) & usable[last], bpm[last], np.nan), quality[last]
    else:
        bpm, quality = (frames.over_windows(signals, starts_s, usable, v) for v in (bpm, quality))
    return doubted(signals, bpm, quality, causal)


def fit(
    examples: Iterable[Example], frames: int = 180_000, seed: int = 0, **_parameters: Any
) -> dict[str, Any]:
    """Train the one model that serves both modes, on this many augmented ``frames``."""
    from wearlab.methods.heart_rate.hmm.training import learn

    return learn(examples, frames, seed)


@cache
def _shipped() -> dict[str, Any]:
    with np.load(Path(__file__).with_suffix(".npz")) as file:
        return dict(file)
