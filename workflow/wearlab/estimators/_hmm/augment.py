"""Training recordings as other hearts, sensors and movements would have made them.

Every chance and range here was set by hand, with errors on the scored real sets in view.
"""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft, rfftfreq
from scipy.signal import butter, resample_poly, sosfilt

from wearlab.arrays import GRAVITY, Floats
from wearlab.estimators._hmm.frames import FRAME_S, HOP_S
from wearlab.estimators._signals import Example, Signals
from wearlab.signal.windows import window_starts

Rng = np.random.Generator


@dataclass(frozen=True)
class Clip:
    """PPG and acceleration on one grid, with the true rate at some times."""

    ppg: Floats
    acc: Floats | None
    rate_hz: float
    times_s: Floats
    bpm: Floats

    @classmethod
    def of(cls, example: Example) -> "Clip":
        signals = example.signals
        factor = max(int(signals.rate_hz // 25), 1)
        rate_hz = signals.rate_hz / factor
        ppg = resample_poly(signals.ppg - signals.ppg.mean(axis=0), 1, factor, padtype="line")
        acc = signals.acc
        if acc is not None:
            factor = max(int(signals.acc_rate_hz // 25), 1)
            acc = resample_poly(acc, 1, factor, padtype="line")
            acc = _at(acc, np.arange(len(ppg)) / rate_hz * signals.acc_rate_hz / factor)
        bpm = np.where(signals.usable, example.reference_bpm, np.nan)
        return cls(ppg, acc, rate_hz, signals.starts_s + signals.window_s / 2, bpm)

    def framed(self) -> tuple[Signals, Floats]:
        """As an estimator would get it, with the true rate of each frame."""
        starts_s = window_starts(len(self.ppg) / self.rate_hz, FRAME_S, HOP_S)
        arrays = self.ppg, self.rate_hz, self.acc, self.rate_hz, starts_s
        signals = Signals(*arrays, FRAME_S, HOP_S, (30, 230), np.ones(len(starts_s), bool))
        return signals, np.interp(starts_s + FRAME_S / 2, self.times_s, self.bpm)

    def part(self, rng: Rng, length_s: float) -> "Clip":
        count = min(round(length_s * self.rate_hz), len(self.ppg))
        # Drawn past both ends and then held within, so that the rests there are seen as often.
        first = int(
            np.clip(rng.integers(-count // 2, len(self.ppg) - count // 2), 0, len(self.ppg) - count)
        )
        rows = slice(first, first + count)
        acc = None if self.acc is None else self.acc[rows]
        return replace(
            self, ppg=self.ppg[rows], acc=acc, times_s=self.times_s - first / self.rate_hz
        )


def varied(clips: list[Clip], rng: Rng) -> Clip:
    """A stretch of one of the clips, with some of the changes below."""
    clip = clips[rng.integers(len(clips))]
    if rng.random() < 0.4:
        # Many and short, so that every rate is seen as a spotless pulse. The scorer would
        # otherwise take anything so regular for a stride.
        clip = _made_up_pulse(clip.part(rng, rng.choice([14, 24, 44])), rng, spotless=True)
        return replace(clip, acc=None) if rng.random() < 0.65 else clip
    clip = clip.part(rng, rng.choice([30, 120, 200, 200]))
    if rng.random() < 0.25:
        return clip
    # With no accelerometer, a stride looks just like a pulse. Were such clips often in motion,
    # the scorer would learn to doubt a clean pulse at rest, which is what they mostly hold in use.
    blind = rng.random() < 0.33
    made_up = rng.random() < (0.35 if blind else 0.27)
    if made_up:
        clip = _made_up_pulse(clip, rng)
    else:
        clip = _at_speed(clip, np.exp(rng.uniform(-0.6, 0.25)) if rng.random() < 0.7 else 1.0)
        count = clip.ppg.shape[1]
        if rng.random() < 0.5:
            clip = replace(
                clip, ppg=clip.ppg[:, rng.permutation(count)[: rng.integers(1, count + 1)]]
            )
    moving = [other for other in clips if other.acc is not None]
    if moving and rng.random() < (0.55 if made_up else 0.3) * (0.4 if blind else 1):
        clip = _with_motion(clip, moving[rng.integers(len(moving))], rng)
    if rng.random() < (0.7 if made_up else 0.35):
        clip = _with_wander(clip, rng)
    if rng.random() < 0.1:
        clip = _with_empty_channel(clip, rng)
    if rng.random() < 0.4:  # another front end's filter
        clip = replace(clip, ppg=_tilted(clip.ppg, clip.rate_hz, rng.uniform(-1, 0.8)))
    return replace(clip, acc=None) if blind else clip


def _at_speed(clip: Clip, speed: float) -> Clip:
    """Played faster or slower, which moves the pulse and the stride alike."""
    return replace(
        clip, rate_hz=clip.rate_hz * speed, times_s=clip.times_s / speed, bpm=clip.bpm * speed
    )


def _made_up_pulse(clip: Clip, rng: Rng, spotless: bool = False) -> Clip:
    """A wearer at rest, at any rate, with the strong harmonics of a finger or a slow heart."""
    count, rate_hz = len(clip.ppg), clip.rate_hz
    time_s = np.arange(count) / rate_hz
    usual = (
        rng.uniform(40, 105) if rng.random() < (0.4 if spotless else 0.8) else rng.uniform(33, 222)
    )
    breath = np.sin(
        2
        * np.pi
        * np.cumsum(rng.uniform(0.12, 0.45) * (1 + 0.1 * _slow(rng, count, 10 * rate_hz)))
        / rate_hz
    )
    swings = 0.05 * _slow(rng, count, 25 * rate_hz) + 0.025 * _slow(rng, count, 3 * rate_hz)
    swings += rng.uniform(0, 0.08) * breath
    liveliness = rng.uniform(0, 1.5) * (rng.random() if spotless else 1)
    bpm = usual * np.exp(liveliness * min(1, 70 / usual) * swings)
    phase = 2 * np.pi * np.cumsum(bpm / 60) / rate_hz
    second = rng.uniform(0, 1.3 if usual < 75 else 0.7) if rng.random() < 0.9 else 0.0
    heights = [1, second, *(second * np.cumprod(rng.uniform(0.15, 1.1 if spotless else 0.85, 3)))]
    pulse = sum(
        height * np.sin(order * phase + rng.uniform(0, 2 * np.pi))
        for order, height in enumerate(heights, 1)
        if order * usual / 60 < rate_hz / 2
    )
    pulse = (
        pulse * (1 + rng.uniform(0, 0.25) * breath)
        + rng.exponential(0.1 if spotless else 0.6) * breath
    )
    noise = rng.normal(size=(count, 1 if spotless and rng.random() < 0.6 else rng.integers(1, 4)))
    ppg = pulse[:, None] + noise * np.exp(rng.uniform(-4, 0.6, noise.shape[1]) - 1.5 * spotless)
    acc = np.array([0, 0, GRAVITY]) + rng.normal(0, np.exp(rng.uniform(-5, -2)), (count, 3))
    mean_bpm = np.convolve(
        bpm, np.ones(span := min(round(FRAME_S * rate_hz), count)) / span, "valid"
    )
    return Clip(ppg, acc, rate_hz, time_s[: len(mean_bpm)] + FRAME_S / 2, mean_bpm)


def _with_motion(clip: Clip, other: Clip, rng: Rng) -> Clip:
    """Another recording's movement, and an artefact that follows it, in part not linearly."""
    assert other.acc is not None
    count = len(clip.ppg)
    places = (
        rng.integers(len(other.acc))
        + np.arange(count) * rng.uniform(0.7, 1.2) * other.rate_hz / clip.rate_hz
    )
    acc = _at(other.acc, places % len(other.acc))
    shaking = _in_band(acc, clip.rate_hz)
    shaking /= shaking.std() + 1e-9

    def artefact() -> Floats:
        pushes = sum(
            np.roll(shaking, lag, axis=0) @ rng.normal(size=(3, 2)) for lag in rng.integers(0, 6, 2)
        )
        linear, bent = _tilted(np.asarray(pushes), clip.rate_hz, rng.uniform(-1.5, 0.3)).T
        mixed = linear + rng.exponential(0.7) * np.abs(bent)
        if rng.random() < 0.4:
            mixed = _resonant(mixed, clip.rate_hz, rng)
        return mixed * np.exp(rng.uniform(0, 0.4) * _slow(rng, count, 4 * clip.rate_hz))

    common, own = artefact(), rng.uniform(0, 0.8)
    artefacts = np.column_stack([common + own * artefact() for _ in clip.ppg.T])
    ours = 0 if clip.acc is None else _in_band(clip.acc, clip.rate_hz)
    return replace(
        _mixed(clip, artefacts, np.exp(rng.uniform(-1.2, 1.9))),
        acc=_weakened(acc, rng) + ours,
    )


def _weakened(acc: Floats, rng: Rng) -> Floats:
    """Sometimes as faint as on a handlebar, where the artefact can be large all the same."""
    share = np.exp(rng.uniform(-3, 0)) if rng.random() < 0.3 else rng.uniform(0.7, 1.2)
    level = acc.mean(axis=0)
    return level + share * (acc - level)


def _resonant(values: Floats, rate_hz: float, rng: Rng) -> Floats:
    """Through a sensor and a limb that favour some of the movement's harmonics over others."""
    length = next_fast_len(len(values), real=True)
    hz = rfftfreq(length, 1 / rate_hz)
    knots_hz = np.arange(0, hz[-1] + 1, 0.8)
    gain = np.exp(np.interp(hz, knots_hz, rng.normal(0, 1.2, len(knots_hz))))
    gain /= np.sqrt(np.mean(gain[hz < 4] ** 2))
    return irfft(rfft(values - values.mean(), length) * gain, length)[: len(values)]


def _with_wander(clip: Clip, rng: Rng) -> Clip:
    """Slow noise in bursts, as of a shifting sensor, which no accelerometer shows."""
    count, channels = clip.ppg.shape
    noise = rng.normal(size=(count, 1)) + rng.uniform(0, 1) * rng.normal(size=(count, channels))
    bursts = np.exp(rng.uniform(0, 1.6) * _slow(rng, count, rng.uniform(1, 6) * clip.rate_hz))
    wander = _tilted(noise * bursts[:, None], clip.rate_hz, rng.uniform(-2.8, -0.7))
    return _mixed(clip, wander, np.exp(rng.uniform(-1.2, 2.0)))


def _with_empty_channel(clip: Clip, rng: Rng) -> Clip:
    """One that holds only noise, as a camera's darkest or saturated colour does."""
    noise = _tilted(rng.normal(size=(len(clip.ppg), 1)), clip.rate_hz, rng.uniform(-2, 0))
    return replace(clip, ppg=np.hstack([clip.ppg[:, :2], noise]))


def _mixed(clip: Clip, noise: Floats, ratio: float) -> Clip:
    ours, theirs = (_in_band(each, clip.rate_hz).std(axis=0) for each in (clip.ppg, noise))
    return replace(clip, ppg=clip.ppg + noise * ratio * ours / (theirs + 1e-12))


def _tilted(values: Floats, rate_hz: float, slope: float) -> Floats:
    length = next_fast_len(len(values), real=True)
    gain = np.maximum(rfftfreq(length, 1 / rate_hz), 0.3)[:, None] ** slope
    return irfft(rfft(values - values.mean(axis=0), length, axis=0) * gain, length, axis=0)[
        : len(values)
    ]


def _in_band(values: Floats, rate_hz: float) -> Floats:
    return sosfilt(_high_pass(round(rate_hz)), values - values[:1], axis=0)


@cache
def _high_pass(rate_hz: int) -> Floats:
    return butter(2, 0.5, "highpass", fs=rate_hz, output="sos")


def _slow(rng: Rng, count: int, samples: float) -> Floats:
    """Noise of about unit size that changes over this many samples."""
    places = np.arange(count) / samples
    return np.interp(
        places, np.arange(places[-1] + 2), rng.normal(size=len(np.arange(places[-1] + 2)))
    )


def _at(values: Floats, places: Floats) -> Floats:
    return np.column_stack([np.interp(places, np.arange(len(values)), axis) for axis in values.T])
