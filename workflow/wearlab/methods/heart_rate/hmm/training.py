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
from wearlab.methods.heart_rate.hmm.decode import first_pass, push_bpm, second_pass
from wearlab.methods.heart_rate.hmm.evidence import Evidence, weigh
from wearlab.methods.heart_rate.hmm.planes import motion_frames, planes, shaking
from wearlab.methods.heart_rate.hmm.wearer import Wearer
from wearlab.methods.heart_rate.signals import Example, Signals

# Set by hand with errors on the scored real sets in view: docs/methods/spectral-hmm.md.
NEGATIVES = 19  # wrong rates that are set against the true one in each frame
WIDTHS = (128, 48, 1)  # of the scorer's layers
EPOCHS = 7
_CAUSAL_SHARE = 0.25
_LATER_SHARE = 0.5  # of the scorer's frames, for the later steps
_SIZE_POWER = 0.16
_DRIFTS_BPM = (2.5, 3.0)  # with hindsight, and without
_EVERY_RATE = np.ones(len(RATES_BPM), bool)
_REVIEW_WIDTHS = (24, 12, 2)  # of the review's layers
_REVIEW_EPOCHS = 2
_PIECE = 128  # frames that go through the chain together in one step of training
_PULL = 0.06  # log odds that a rate loses for each bpm of its error
_COST_BPM = (1, 30)  # an error is clipped to this range
_READOUT_WIDTHS = (48, 24, 2)  # of the readout's layers
_READOUT_EPOCHS = 12
_LOSS_SHARPNESS = 4  # per bpm; the loss is absolute for errors well beyond its inverse
_LOST_BPM = 15  # a track that is further off teaches no shift


@dataclass(frozen=True)
class Trial:
    """An augmented clip after the first pass, with its true rates."""

    evidence: Evidence
    wearer: Wearer
    constants: Floats
    bpm: Floats


def learn(examples: Iterable[Example], frames: int, seed: int) -> dict[str, Any]:
    """Train every part of the model. ``frames`` is how many augmented frames the scorer sees."""
    rng = np.random.default_rng(seed)
    on_time, stock = _stocks(examples)
    scorer = _learn_scorer(on_time, frames, rng)
    chains = np.array([_learn_chain(stock.clips, causal) for causal in (False, True)])
    trials = []
    for signals, bpm, causal in _draws(for_review, stock, round(_LATER_SHARE * frames), rng):
        evidence = weigh(signals, signals.starts_s, signals.usable, scorer, causal)
        constants = chains[int(causal)]
        trials.append(Trial(evidence, first_pass(evidence, _EVERY_RATE, constants), constants, bpm))
    reviewer = _learn_review(trials, rng)
    return (
        network.packed(network.SCORER, scorer)
        | {"chain": chains}
        | network.packed("review", reviewer)
        | network.packed("readout", _learn_readout(trials, reviewer, rng))
    )


def _stocks(examples: Iterable[Example]) -> tuple[Stock, Stock]:
    """Return the clips for the scorer, and those for the later steps.

    A recording without a reference lends only its artefacts.
    """
    clips = [clip for clip in map(Clip.of, examples) if len(clip.ppg) >= 30 * clip.rate_hz]
    known = [clip for clip in clips if np.isfinite(clip.bpm).any()]
    if not known:
        raise InputError("there is no recording of 30 s or more to learn from", "Add some.")
    artefacts = [artefacts_of(clip) for clip in clips if not np.isfinite(clip.bpm).any()]
    first, later = map(list, zip(*map(labels.on_time, known), strict=True))
    return Stock(first, _weights(known), artefacts), Stock(later, _weights(known), artefacts)


def _weights(clips: list[Clip]) -> Floats:
    """Weigh the clips so that a set counts a little more for each wearer and each hour.

    No set drowns the others.
    """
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
    """Train the scorer by sampled softmax.

    The true rate is set against negatives, and each score loses the log chance of drawing its rate.
    """
    inputs, log_chances = [], []
    for signals, bpm, causal in _draws(for_scorer, stock, frames, rng):
        found = planes(signals, signals.starts_s, signals.usable, causal)
        known = np.flatnonzero(np.isfinite(bpm))
        chances = plausibility(found)[known]
        true = np.rint(bpm[known] + rng.uniform(-0.5, 0.5, len(known))) - RATES_BPM[0]
        evenly = (np.arange(NEGATIVES) + rng.random((len(known), 1))) / NEGATIVES
        negatives = (chances.cumsum(axis=1)[:, None, :-1] < evenly[..., None]).sum(axis=2)
        candidates = np.column_stack([true, negatives]).astype(np.intp)
        inputs.append(_in_bytes(describe(found, known, candidates)))
        log_chances.append(np.log(np.take_along_axis(chances, candidates, axis=1)))
    log_chance = np.vstack(log_chances)

    def gradient(scores: Floats, rows: Ints) -> Floats:
        by_score = softmax(scores.reshape(len(rows), -1) - log_chance[rows], axis=1)
        by_score[:, 0] -= 1
        return by_score.reshape(-1, 1)

    layers = network.train(_joined(inputs), WIDTHS, gradient, rng, EPOCHS, batch=64)
    layers[0] *= 255
    return layers


def _learn_chain(clips: list[Clip], causal: bool) -> Floats:
    """Return the drift, followed by exertion's weights as fitted to the unaugmented clips."""
    framed = (clip.framed() for clip in clips if clip.acc is not None)
    pairs = [(shaking(motion_frames(each, each.starts_s)), bpm) for each, bpm in framed]
    return np.append(_DRIFTS_BPM[causal], exertion.learn_weights(pairs, causal))


def _learn_review(trials: list[Trial], rng: Rng) -> network.Layers:
    """Train the review through the chain, to lower the track's expected error.

    The gradient of that error by the scores is how the posterior moves when each rate is made less
    likely by its error. So the review learns how evidence adds up over minutes, which no frame
    can show.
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
        by_score = (belief[:, 0] - belief[:, 1]) * usable[row, :, None]
        by_score[np.abs(by_score) < 1e-6] = 0  # or it becomes denormal, which is slow
        return (by_score[..., None] * review.jacobian(scores[row], outputs)).reshape(-1, 2)

    layers = network.train(
        inputs,
        _REVIEW_WIDTHS,
        gradient,
        rng,
        _REVIEW_EPOCHS,
        batch=1,
        learning_rate=2e-3,
        weight_decay=0.3,
        from_zero=True,
    )
    layers[0] *= 255
    return layers


def _learn_readout(trials: list[Trial], reviewer: network.Layers, rng: Rng) -> network.Layers:
    """Train the readout.

    Its outputs are a shift, under a nearly absolute loss, and the log odds of being within 5 bpm.
    """
    followed = [
        second_pass(t.evidence, t.wearer, _EVERY_RATE, t.constants, reviewer) for t in trials
    ]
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
        inputs, _READOUT_WIDTHS, gradient, rng, epochs=_READOUT_EPOCHS, batch=128, weight_decay=0.5
    )


def _in_bytes(features: Floats) -> Any:
    return (255 * features + 0.5).astype(np.uint8)


def _in_pieces(clips: Iterable[Any]) -> Any:
    """Join the clips and cut them into pieces.

    A frame of zeros between two clips is a gap to the chain.
    """
    parts = [part for each in clips for part in (each, np.zeros_like(each[:1]))]
    spare = -sum(map(len, parts)) % _PIECE
    joined = _joined([*parts, np.zeros_like(parts[0][:1]).repeat(spare, axis=0)])
    return joined.reshape(-1, _PIECE, *joined.shape[1:])


def _joined(parts: list[Any]) -> Any:
    """Concatenate the parts, emptying the list on the way so that nothing is held twice."""
    joined = np.empty((sum(map(len, parts)), *parts[0].shape[1:]), parts[0].dtype)
    stop = len(joined)
    while parts:
        part = parts.pop()
        joined[stop - len(part) : stop] = part
        stop -= len(part)
    return joined
