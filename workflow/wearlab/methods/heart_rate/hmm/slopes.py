"""A PPG's slope in frames of 8 s, each made from its own samples alone."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from wearlab.arrays import Bools, Floats, Ints
from wearlab.signal.windows import to_samples

FRAME_S = 8.0
HOP_S = 2.0  # from one frame's start to the next
RATE_HZ = 32.0  # of the slope
SAMPLES = 256  # to a frame
TINY = 1e-30  # beside values of order 1
HZ = np.arange(SAMPLES) / (2 * FRAME_S)  # of each cosine, and of each bin of a spectrum
BPM = 60 * HZ[HZ < 7.5]
_COARSE_HZ = 25.0  # a faster signal is first averaged down, to no less than this
_HIGHEST_HZ = 12.0  # faster cosines are dropped
_PULSE_WEIGHT = HZ * ((HZ > 0.6) & (HZ < 5.5))
_SLOPE_GAIN = HZ * np.cos(np.pi / 2 * np.clip((HZ - 3) / 6, 0, 1)) ** 2
_HANN = np.hanning(SAMPLES)


@dataclass(frozen=True)
class Context:
    """Pools a value of each frame with those around it or, if causal, as many before it."""

    frames: Ints  # their numbers, in order
    causal: bool

    def among(self, kept: Bools) -> "Context":
        return Context(self.frames[kept], self.causal)

    def sum(self, values: Floats, reach: int) -> Floats:
        last = self.frames + (0 if self.causal else reach)
        first, stop = np.searchsorted(self.frames, [last - 2 * reach, last + 1])
        total = np.zeros((len(values) + 1, *values.shape[1:]))
        np.cumsum(values, axis=0, out=total[1:])
        return total[stop] - total[first]

    def mean(self, values: Floats, reach: int) -> Floats:
        return (self.sum(values, reach).T / self.sum(np.ones(len(values)), reach)).T


def cosines(values: Floats, rate_hz: float, starts_s: Floats) -> Floats:
    """Return the cosine transform (frames, channels, cosines) of ``values`` (n, channels).

    It stops at 12 Hz, and leaves out the level.
    """
    step = max(int(rate_hz / _COARSE_HZ), 1)
    firsts, length = to_samples(starts_s, rate_hz / step), int(to_samples(FRAME_S, rate_hz / step))
    span = values[firsts[0] * step : (firsts[-1] + length) * step]
    coarse = span.T if step == 1 else np.mean([span[i::step].T for i in range(step)], axis=0)
    frames = sliding_window_view(coarse, length, axis=1).swapaxes(0, 1)[firsts - firsts[0]]
    found = fft.dct(frames - frames[..., :1], norm="forward")
    found[..., 0] = 0
    return found[..., : np.searchsorted(HZ, _HIGHEST_HZ)]


def white_power(channels: Floats) -> Floats:
    """Estimate the power of one cosine in a sensor's own noise, from the highest quarter."""
    return (channels[..., channels.shape[-1] * 3 // 4 :] ** 2).mean(axis=-1)


def unit(values: Floats) -> Floats:
    """Scale the values to a peak of 1 along the last axis."""
    peak = np.abs(values).max(axis=-1, keepdims=True)
    return values / np.where(peak > 0, peak, 1)


@dataclass(frozen=True)
class Slopes:
    """Of each frame's clearest channel, turned so that it rises faster than it falls."""

    values: Floats  # (frames, SAMPLES)
    power: Floats  # (frames, BPM)
    size: Floats  # (frames,): the channel's units to one of ``values``
    noise: Floats  # the part of that power which is the sensor's white noise

    @classmethod
    def of(cls, channels: Floats, context: Context) -> "Slopes":
        size = np.abs(channels).max(axis=2)
        channels, count = unit(channels), channels.shape[2]
        noise = white_power(channels) + TINY
        clarity = np.log1p(channels**2 @ _PULSE_WEIGHT[:count] / noise)
        best = np.arange(len(noise)), np.argmax(context.sum(clarity, 3), axis=1)
        values = fft.idst((channels[best] * _SLOPE_GAIN[:count])[:, 1:], n=SAMPLES, norm="forward")
        values -= values.mean(axis=1, keepdims=True)
        values[(values * values * values).sum(axis=1) < 0] *= -1
        power = np.abs(fft.rfft(values * _HANN, 2 * SAMPLES)[:, : len(BPM)]) ** 2 + TINY
        gain = 2 * SAMPLES * (_HANN @ _HANN) * _SLOPE_GAIN[: len(BPM)] ** 2
        return cls(values, power, size[best], noise[best][:, None] * gain)


def highest(power: Floats, low_bpm: Floats | float, high_bpm: Floats | float) -> Floats:
    """Return the peak of each spectrum (frames, BPM) between two rates.

    These may differ by frame.
    """
    within = (np.reshape(low_bpm, (-1, 1)) <= BPM) & (np.reshape(high_bpm, (-1, 1)) >= BPM)
    return (power * within).max(axis=1) + TINY
