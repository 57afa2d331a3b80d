"""Learn the scorer of candidates, then the chain's constants, then the readout."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.ndimage import map_coordinates
from scipy.special import expit, softmax

from wearlab.arrays import Bools, Floats, Ints
from wearlab.errors import InputError
from wearlab.estimators._hmm import chain, exertion, network
from wearlab.estimators._hmm.augment import Clip, Rng, varied
from wearlab.estimators._hmm.candidates import RATES_BPM, describe, plausibility
from wearlab.estimators._hmm.decode import believe, follow, weigh
from wearlab.estimators._hmm.planes import NAMES, motion_frames, planes, shaking
from wearlab.estimators._hmm.readout import Evidence
from wearlab.estimators._signals import Example, Signals

# Set by hand with errors on the scored real sets in view: docs/methods/spectral-hmm.md.
NEGATIVES = 19
WIDTHS = (128, 48, 1)
EPOCHS = 7
_CAUSAL_SHARE = 0.25
_DRIFTS_BPM = (2.3, 3.0)
_EVERY_RATE = np.ones(len(RATES_BPM), bool)
_MOST_LAG_S, _LAG_STEP_S, _STAMPING_S = 12, 0.5, 3
_CHAIN_TRIALS, _LOST_BPM = 60, 15
_READOUT_WIDTHS, _READOUT_EPOCHS, _LOSS_SHARPNESS = (48, 24, 2), 12, 4


def learn(examples: Iterable[Example], frames: int, seed: int) -> dict[str, Any]:
    """``frames`` is how many augmented frames the scorer sees. The readout sees far fewer."""
    clips = [Clip.of(example) for example in examples]
    clips = [
        clip for clip in clips if len(clip.ppg) >= 30 * clip.rate_hz and np.isfinite(clip.bpm).any()
    ]
    if not clips:
        raise InputError("there is no recording of 30 s or more to learn from", "Add some.")
    rng = np.random.default_rng(seed)
    lags_s = [_lag_s(clip) for clip in clips]
    scorer = _learn_scorer(
        [_moved(c, lag_s) for c, lag_s in zip(clips, lags_s, strict=True)], frames, rng
    )
    # Halfway, since the sets disagree on when a rate is stamped and the readout serves them all.
    # What lies beyond 3 s is a clock's fault, and goes whole.
    lags_s = [lag_s - np.clip(lag_s, -_STAMPING_S, _STAMPING_S) / 2 for lag_s in lags_s]
    clips = [_moved(clip, lag_s) for clip, lag_s in zip(clips, lags_s, strict=True)]
    trials = [
        (weigh(signals, signals.starts_s, signals.usable, scorer, causal), bpm)
        for signals, bpm, causal in _draws(clips, frames * 2 // 7, rng)
    ]
    chains = np.array([_learn_chain(clips, trials, causal) for causal in (False, True)])
    readout = _learn_readout(trials, chains, rng)
    return (
        network.packed(network.SCORER, scorer)
        | {"chain": chains}
        | network.packed("readout", readout)
    )


def _moved(clip: Clip, lag_s: float) -> Clip:
    return replace(clip, times_s=clip.times_s + lag_s)


def _lag_s(clip: Clip) -> float:
    """How much later the spectra fit the reference best: some are seconds off."""
    signals, _ = clip.framed()
    spectra = planes(signals, signals.starts_s, signals.usable, False).spectra[
        :, NAMES.index("level")
    ]

    def fit(lag_s: float) -> float:
        bpm = _moved(clip, lag_s).framed()[1]
        rows = np.flatnonzero(np.isfinite(bpm) & (bpm < RATES_BPM[-1]))
        return float(map_coordinates(spectra, [rows, bpm[rows]], order=1).sum())

    return max(np.arange(-_MOST_LAG_S, _MOST_LAG_S + 0.1, _LAG_STEP_S).tolist(), key=fit)


def _draws(clips: list[Clip], frames: int, rng: Rng) -> Iterator[tuple[Signals, Floats, bool]]:
    while frames > 0:
        signals, bpm = varied(clips, rng).framed()
        bpm = np.where((bpm > RATES_BPM[2]) & (bpm < RATES_BPM[-3]), bpm, np.nan)
        frames -= max(len(bpm), 1)
        if np.isfinite(bpm).any():
            yield signals, bpm, rng.random() < _CAUSAL_SHARE


def _learn_scorer(clips: list[Clip], frames: int, rng: Rng) -> network.Layers:
    """By sampled softmax: the true rate against negatives, less the log chance of drawing each."""
    inputs, handicaps = [], []
    for signals, bpm, causal in _draws(clips, frames, rng):
        found = planes(signals, signals.starts_s, signals.usable, causal)
        known = np.flatnonzero(np.isfinite(bpm))
        chances = plausibility(found)[known]
        true = np.rint(bpm[known] + rng.uniform(-0.5, 0.5, len(known))) - RATES_BPM[0]
        evenly = (np.arange(NEGATIVES) + rng.random((len(known), 1))) / NEGATIVES
        negatives = (chances.cumsum(axis=1)[:, None, :-1] < evenly[..., None]).sum(axis=2)
        candidates = np.column_stack([true, negatives]).astype(np.intp)
        inputs.append((255 * describe(found, known, candidates) + 0.5).astype(np.uint8))
        handicaps.append(np.log(np.take_along_axis(chances, candidates, axis=1)))
    handicap = np.vstack(handicaps)

    def gradient(scores: Floats, rows: Ints) -> Floats:
        slope = softmax(scores.reshape(len(rows), -1) - handicap[rows], axis=1)
        slope[:, 0] -= 1
        return slope.reshape(-1, 1)

    layers = network.train(np.vstack(inputs), WIDTHS, gradient, rng, EPOCHS, batch=64)
    layers[0] *= 255
    return layers


def _learn_chain(clips: list[Clip], trials: list[tuple[Evidence, Floats]], causal: bool) -> Floats:
    """Exertion's weights from the clips as they are, and the drift that then errs least."""
    framed = (clip.framed() for clip in clips)
    weights = exertion.learn_weights(
        ((shaking(motion_frames(signals, signals.starts_s)), bpm) for signals, bpm in framed),
        causal,
    )
    trials = [trial for trial in trials if trial[0].causal == causal][:_CHAIN_TRIALS]

    def error(constants: Floats) -> float:
        tracks = ((chain.track(believe(e, _EVERY_RATE, constants)), bpm) for e, bpm in trials)
        return sum(np.nansum(np.abs(track - bpm).clip(0, _LOST_BPM)) for track, bpm in tracks)

    return min((np.append(drift_bpm, weights) for drift_bpm in _DRIFTS_BPM), key=error)


def _learn_readout(
    trials: list[tuple[Evidence, Floats]], chains: Floats, rng: Rng
) -> network.Layers:
    """Two outputs: a shift under a nearly absolute loss, and the log odds of being within 5 bpm."""
    followed = [
        follow(evidence, _EVERY_RATE, chains[int(evidence.causal)]) for evidence, _ in trials
    ]
    misses = np.concatenate(
        [true - bpm for (_, true), (bpm, _) in zip(trials, followed, strict=True)]
    )
    known: Bools = np.isfinite(misses)
    inputs, misses = np.vstack([features for _, features in followed])[known], misses[known]

    def gradient(outputs: Floats, rows: Ints) -> Floats:
        error = outputs[:, 0] - misses[rows]
        on_track = np.abs(misses[rows]) < _LOST_BPM
        return np.column_stack(
            [
                np.tanh(_LOSS_SHARPNESS * error) * on_track,
                expit(outputs[:, 1]) - (np.abs(error) <= 5),
            ]
        )

    return network.train(
        inputs, _READOUT_WIDTHS, gradient, rng, epochs=_READOUT_EPOCHS, batch=128, decay=0.5
    )
