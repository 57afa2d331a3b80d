"""Training recordings as other hearts, sensors and movements would have made them.

Every chance and range here was set by hand, with errors on the scored real sets in view.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import uniform_filter1d

from wearlab.arrays import GRAVITY, Floats
from wearlab.methods.heart_rate.hmm.artefacts import (
    drowned,
    with_empty_channel,
    with_motion,
    with_real_artefact,
    with_stride,
    with_wander,
)
from wearlab.methods.heart_rate.hmm.clips import (
    Clip,
    Rng,
    slow_noise,
    tilted,
)
from wearlab.methods.heart_rate.hmm.frames import FRAME_S


@dataclass(frozen=True)
class Stock:
    """What training draws from."""

    clips: list[Clip]
    weights: Floats
    artefacts: list[Clip]  # from recordings without a reference

    def draw(self, rng: Rng) -> Clip:
        return self.clips[rng.choice(len(self.clips), p=self.weights / self.weights.sum())]


def for_scorer(stock: Stock, rng: Rng) -> Clip:
    """Draw any pulse under any movement, so that the scorer finds it by its looks alone."""
    # Many and short, so that every rate is seen as a spotless pulse. The scorer would otherwise
    # take anything so regular for a stride.
    if (draw := rng.random()) < 0.4:
        return _spotless(stock, rng, rng.choice([14, 24, 44, 70]))
    return _lived(stock, rng, 200) if draw < 0.52 else _varied(stock, rng, any_movement=True)


def for_review(stock: Stock, rng: Rng) -> Clip:
    """Draw a longer clip, mostly with a heart that answers the movement that is seen."""
    if (draw := rng.random()) < 0.3:
        return _spotless(stock, rng, rng.choice([20, 40, 80, 160]))
    if draw < 0.62:
        return _varied(stock, rng, any_movement=rng.random() < 0.25)
    return _lived(stock, rng, rng.choice([120, 300, 600, 900]))


def _spotless(stock: Stock, rng: Rng, length_s: float) -> Clip:
    clip = _made_up_pulse(stock.draw(rng).part(rng, length_s), rng, spotless=True)
    return replace(clip, acc=None) if rng.random() < 0.65 else clip


def _lived(stock: Stock, rng: Rng, length_s: float) -> Clip:
    """Draw one wearer's own heart and movement, through a worse sensor."""
    clip = stock.draw(rng).part(rng, length_s)
    if rng.random() < 0.3:
        return clip
    clip = _some_channels(_at_speed(clip, np.exp(rng.uniform(-0.25, 0.2))), rng)
    blind = rng.random() < 0.22
    if blind and clip.acc is not None and rng.random() < 0.4:
        clip = with_stride(clip, None, rng)
    elif clip.acc is not None and rng.random() < 0.6:
        clip = drowned(clip, rng)
    elif stock.artefacts and rng.random() < 0.4:
        clip = with_real_artefact(clip, stock.artefacts, rng)
    clip = _through_another_filter(clip, rng)
    return replace(clip, acc=None) if blind else clip


def _varied(stock: Stock, rng: Rng, any_movement: bool) -> Clip:
    """Draw a stretch of one of the clips, with some of the changes below."""
    clip = stock.draw(rng).part(rng, rng.choice([30, 120, 200, 200]))
    if rng.random() < 0.25:
        return clip
    blind = rng.random() < 0.28
    made_up = rng.random() < (0.35 if blind else 0.25)
    if made_up:
        clip = _made_up_pulse(clip, rng)
    else:
        clip = _some_channels(_at_any_speed(clip, rng) if rng.random() < 0.7 else clip, rng)
    other = stock.draw(rng)
    moves = other.acc is not None and (any_movement or blind)
    if moves and blind and rng.random() < 0.25:
        clip = with_stride(clip, other, rng)
    elif moves and rng.random() < (0.6 if made_up or clip.acc is None else 0.3) * (
        0.5 if blind else 1
    ):
        clip = with_motion(clip, other, rng)
    elif stock.artefacts and rng.random() < (0.45 if made_up else 0.2):
        clip = with_real_artefact(clip, stock.artefacts, rng)
    if rng.random() < (0.55 if made_up else 0.28):
        clip = with_wander(clip, rng)
    if rng.random() < 0.1:
        clip = with_empty_channel(clip, rng)
    clip = _through_another_filter(clip, rng)
    return replace(clip, acc=None) if blind else clip


def _through_another_filter(clip: Clip, rng: Rng) -> Clip:
    if rng.random() > 0.4:
        return clip
    return replace(clip, ppg=tilted(clip.ppg, clip.rate_hz, rng.uniform(-1, 0.8)))


def _at_any_speed(clip: Clip, rng: Rng) -> Clip:
    """Mostly hurry a slow heart and slow a fast one, so that no rate goes with a device."""
    bpm = np.interp(len(clip.ppg) / clip.rate_hz / 2, clip.times_s, np.nan_to_num(clip.bpm, nan=99))
    least, most = np.clip(np.log(np.array([50, 175]) / max(bpm, 1)), (-0.6, 0.1), (0, 0.6))
    return _at_speed(clip, np.exp(rng.uniform(least, most)))


def _some_channels(clip: Clip, rng: Rng) -> Clip:
    count = clip.ppg.shape[1]
    kept = count if rng.random() < 0.4 else rng.integers(1, max(count, 2))
    return replace(clip, ppg=clip.ppg[:, rng.permutation(count)[:kept]])


def _at_speed(clip: Clip, speed: float) -> Clip:
    """Play a clip faster or slower, which moves the pulse, the stride and the effort alike."""
    acc = clip.acc
    if acc is not None:
        acc = acc + (speed**1.5 - 1) * (acc - acc.mean(axis=0))
    rate_hz, times_s = clip.rate_hz * speed, clip.times_s / speed
    return replace(clip, acc=acc, rate_hz=rate_hz, times_s=times_s, bpm=clip.bpm * speed)


def _made_up_pulse(clip: Clip, rng: Rng, spotless: bool = False) -> Clip:
    """Simulate rest at any rate, with the strong harmonics of a finger or a slow heart."""
    count, rate_hz = len(clip.ppg), clip.rate_hz
    time_s = np.arange(count) / rate_hz
    usual = (
        rng.uniform(40, 105) if rng.random() < (0.4 if spotless else 0.8) else rng.uniform(33, 222)
    )
    breath = np.sin(
        2
        * np.pi
        * np.cumsum(rng.uniform(0.12, 0.45) * (1 + 0.1 * slow_noise(rng, count, 10 * rate_hz)))
        / rate_hz
    )
    swings = 0.05 * slow_noise(rng, count, 25 * rate_hz) + 0.025 * slow_noise(
        rng, count, 3 * rate_hz
    )
    swings += rng.uniform(0, 0.08) * breath
    liveliness = rng.uniform(0, 1.5) * (rng.random() if spotless else 1)
    liveliness *= rng.random() < 0.85  # or a paced heart
    bpm = usual * np.exp(liveliness * min(1, 70 / usual) * swings)
    phase = 2 * np.pi * np.cumsum(bpm / 60) / rate_hz
    second = rng.uniform(0, 1.3 if usual < 75 else 0.7) if rng.random() < 0.85 else 0.0
    heights = [1, second, *(second * np.cumprod(rng.uniform(0.15, 1.1 if spotless else 0.85, 3)))]
    pulse = sum(
        height * np.sin(order * phase + rng.uniform(0, 2 * np.pi))
        for order, height in enumerate(heights, 1)
        if order * usual / 60 < rate_hz / 2
    )
    if rng.random() < 0.35:  # beats of unequal size, a few of them weak
        beats = (phase / (2 * np.pi)).astype(int)
        sizes = np.exp(rng.normal(0, rng.uniform(0, 0.35), beats[-1] + 1))
        sizes[rng.random(len(sizes)) < rng.uniform(0, 0.15)] *= 0.3
        raised = pulse - np.min(pulse)
        pulse = raised * uniform_filter1d(sizes[beats], max(round(rate_hz * 15 / usual), 1))
    pulse = (
        pulse * (1 + rng.uniform(0, 0.25) * breath)
        + rng.exponential(0.1 if spotless and rng.random() < 0.7 else 0.6) * breath
    )
    noise = rng.normal(size=(count, 1 if spotless and rng.random() < 0.6 else rng.integers(1, 4)))
    least = -5.5 if spotless and rng.random() < 0.6 else -2.5
    ppg = pulse[:, None] + noise * np.exp(
        rng.uniform(least, 0.2 if spotless else 0.6, noise.shape[1])
    )
    acc = np.array([0, 0, GRAVITY]) + rng.normal(0, np.exp(rng.uniform(-5, -2)), (count, 3))
    mean_bpm = np.convolve(
        bpm, np.ones(span := min(round(FRAME_S * rate_hz), count)) / span, "valid"
    )
    return Clip(ppg, acc, rate_hz, time_s[: len(mean_bpm)] + FRAME_S / 2, mean_bpm)
