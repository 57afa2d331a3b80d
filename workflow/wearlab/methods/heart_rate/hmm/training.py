"""Learn the scorer of candidates, then the chain's constants, the review and the readout."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import expit, softmax

from wearlab.arrays import Floats, Ints
from wearlab.errors import InputError
from wearlab.methods.heart_rate.hmm import chain, exertion, labels, network, review
from wearlab.methods.heart_rate.hmm.artefacts import artefacts_of
from wearlab.methods.heart_rate.hmm.augment import Stock, for_review, for_scorer
from wearlab.methods.heart_rate.hmm.candidates import RATES_BPM, describe, plausibility
from wearlab.methods.heart_rate.hmm.clips import Clip, Rng
from wearlab.methods.heart_rate.hmm.decode import follow, meet, push_bpm
from wearlab.methods.heart_rate.hmm.evidence import Evidence, weigh
from wearlab.methods.heart_rate.hmm.planes import motion_frames, planes, shaking
from wearlab.methods.heart_rate.hmm.wearer import Wearer
from wearlab.methods.heart_rate.signals import Example, Signals

# Set by hand with errors on the scored real sets in view: docs/methods/spectral-hmm.md.
NEGATIVES = 19
WIDTHS = (128, 48, 1)
EPOCHS = 7
_CAUSAL_SHARE = 0.25
_LATER_SHARE = 0.5  # of the scorer's frames, for the later steps
_SIZE_POWER = 0.16
_DRIFTS_BPM = (2.5, 3.0)  # with hindsight, and without
_EVERY_RATE = np.ones(len(RATES_BPM), bool)
_REVIEW_WIDTHS, _REVIEW_EPOCHS, _PIECE = (24, 12, 2), 2, 128
_PULL, _COST_BPM = 0.06, (1, 30)
_READOUT_WIDTHS, _READOUT_EPOCHS, _LOSS_SHARPNESS, _LOST_BPM = (48, 24, 2), 12, 4, 15


@dataclass(frozen=True)
class Trial:
    """An augmented clip after the first pass, with its true rates."""

    evidence: Evidence
    wearer: Wearer
    constants: Floats
    bpm: Floats


def learn(examples: Iterable[Example], frames: int, seed: int) -> dict[str, Any]:
    """``frames`` is how many augmented frames the scorer sees."""
    rng = np.random.default_rng(seed)
    on_time, stock = _stocks(examples)
    scorer = _learn_scorer(on_time, frames, rng)
    chains = np.array([_learn_chain(stock.clips, causal) for causal in (False, True)])
    trials = []
    for signals, bpm, causal in _draws(for_review, stock, round(_LATER_SHARE * frames), rng):
        evidence = weigh(signals, signals.starts_s, signals.usable, scorer, causal)
        constants = chains[int(causal)]
        trials.append(Trial(evidence, meet(evidence, _EVERY_RATE, constants), constants, bpm))
    reviewer = _learn_review(trials, rng)
    return (
        network.packed(network.SCORER, scorer)
        | {"chain": chains}
        | network.packed("review", reviewer)
        | network.packed("readout", _learn_readout(trials, reviewer, rng))
    )


def _stocks(examples: Iterable[Example]) -> tuple[Stock, Stock]:
    """For the scorer, and for the later steps. A recording without a reference lends artefacts."""
    clips = [clip for clip in map(Clip.of, examples) if len(clip.ppg) >= 30 * clip.rate_hz]
    known = [clip for clip in clips if np.isfinite(clip.bpm).any()]
    if not known:
        raise InputError("there is no recording of 30 s or more to learn from", "Add some.")
    artefacts = [artefacts_of(clip) for clip in clips if not np.isfinite(clip.bpm).any()]
    first, later = map(list, zip(*map(labels.on_time, known), strict=True))
    return Stock(first, _weights(known), artefacts), Stock(later, _weights(known), artefacts)


def _weights(clips: list[Clip]) -> Floats:
    """A set counts a little more for each wearer and each hour, but none drowns the others."""
    weights = np.array([len(clip.bpm) for clip in clips], float)
    for dataset in {clip.dataset for clip in clips}:
        own = [index for index, clip in enumerate(clips) if clip.dataset == dataset]
        total, wearers = weights[own].sum(), len({clips[index].subject for index in own})
        weights[own] *= (total * wearers) ** _SIZE_POWER / total
    return weights


def _draws(
    change: Callable[[Stock, Rng], Clip], stock: Stock, frames: int, rng: Rng
) -> Iterator[tuple[Signals, Floats, bool]]:
    while frames > 0:
        signals, bpm = change(stock, rng).framed()
        bpm = np.where((bpm > RATES_BPM[2]) & (bpm < RATES_BPM[-3]), bpm, np.nan)
        frames -= max(len(bpm), 1)
        if np.isfinite(bpm).any():
            yield signals, bpm, rng.random() < _CAUSAL_SHARE


def _learn_scorer(stock: Stock, frames: int, rng: Rng) -> network.Layers:
    """By sampled softmax: the true rate against negatives, less the log chance of drawing each."""
    inputs, handicaps = [], []
    for signals, bpm, causal in _draws(for_scorer, stock, frames, rng):
        found = planes(signals, signals.starts_s, signals.usable, causal)
        known = np.flatnonzero(np.isfinite(bpm))
        chances = plausibility(found)[known]
        true = np.rint(bpm[known] + rng.uniform(-0.5, 0.5, len(known))) - RATES_BPM[0]
        evenly = (np.arange(NEGATIVES) + rng.random((len(known), 1))) / NEGATIVES
        negatives = (chances.cumsum(axis=1)[:, None, :-1] < evenly[..., None]).sum(axis=2)
        candidates = np.column_stack([true, negatives]).astype(np.intp)
        inputs.append(_in_bytes(describe(found, known, candidates)))
        handicaps.append(np.log(np.take_along_axis(chances, candidates, axis=1)))
    handicap = np.vstack(handicaps)

    def gradient(scores: Floats, rows: Ints) -> Floats:
        slope = softmax(scores.reshape(len(rows), -1) - handicap[rows], axis=1)
        slope[:, 0] -= 1
        return slope.reshape(-1, 1)

    layers = network.train(_joined(inputs), WIDTHS, gradient, rng, EPOCHS, batch=64)
    layers[0] *= 255
    return layers


def _learn_chain(clips: list[Clip], causal: bool) -> Floats:
    """The drift, and exertion's weights from the clips as they are."""
    framed = (clip.framed() for clip in clips if clip.acc is not None)
    pairs = [(shaking(motion_frames(each, each.starts_s)), bpm) for each, bpm in framed]
    return np.append(_DRIFTS_BPM[causal], exertion.learn_weights(pairs, causal))


def _learn_review(trials: list[Trial], rng: Rng) -> network.Layers:
    """Through the chain, to lower the track's expected error.

    The slope of that by the scores is how the posterior moves when each rate is made less likely by
    its error. So what is learned is how evidence adds up over minutes, which no frame can show.
    """
    inputs = _in_pieces(
        np.vstack(
            [_in_bytes(each) for each in review.describe_rates(t.evidence, t.wearer)]
        ).swapaxes(1, 2)
        for t in trials
    )
    scores = _in_pieces(t.evidence.scores for t in trials)
    usable = _in_pieces(t.evidence.usable for t in trials)
    pushes = _in_pieces(push_bpm(t.evidence, t.constants) for t in trials)
    true_bpm = _in_pieces(t.bpm for t in trials)

    def gradient(outputs: Floats, rows: Ints) -> Floats:
        (row,) = rows
        outputs = outputs.reshape(*scores[row].shape, -1)
        revised = review.revised(scores[row], outputs)
        cost = np.nan_to_num(np.abs(RATES_BPM - true_bpm[row, :, None]).clip(*_COST_BPM))
        both = np.stack([revised, revised - _PULL * cost], axis=1)
        belief = chain.posterior(both, usable[row], _EVERY_RATE, pushes[row], _DRIFTS_BPM[0], False)
        slope = (belief[:, 0] - belief[:, 1]) * usable[row, :, None]
        slope[np.abs(slope) < 1e-6] = 0  # or it becomes denormal, which is slow
        return (slope[..., None] * review.slopes(scores[row], outputs)).reshape(-1, 2)

    layers = network.train(
        inputs, _REVIEW_WIDTHS, gradient, rng, _REVIEW_EPOCHS, 1, 2e-3, decay=0.3, from_zero=True
    )
    layers[0] *= 255
    return layers


def _learn_readout(trials: list[Trial], reviewer: network.Layers, rng: Rng) -> network.Layers:
    """Two outputs: a shift under a nearly absolute loss, and the log odds of being within 5 bpm."""
    followed = [follow(t.evidence, t.wearer, _EVERY_RATE, t.constants, reviewer) for t in trials]
    misses = np.concatenate([t.bpm - bpm for t, (bpm, _) in zip(trials, followed, strict=True)])
    known = np.isfinite(misses)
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


def _in_bytes(features: Floats) -> Any:
    return (255 * features + 0.5).astype(np.uint8)


def _in_pieces(clips: Iterable[Any]) -> Any:
    """End to end, with a frame of zeros between clips that the chain takes for a gap."""
    parts = [part for each in clips for part in (each, np.zeros_like(each[:1]))]
    spare = -sum(map(len, parts)) % _PIECE
    joined = _joined([*parts, np.zeros_like(parts[0][:1]).repeat(spare, axis=0)])
    return joined.reshape(-1, _PIECE, *joined.shape[1:])


def _joined(parts: list[Any]) -> Any:
    """Empties the list as it goes, so that the whole is never held twice."""
    joined = np.empty((sum(map(len, parts)), *parts[0].shape[1:]), parts[0].dtype)
    stop = len(joined)
    while parts:
        part = parts.pop()
        joined[stop - len(part) : stop] = part
        stop -= len(part)
    return joined
