"""PPG with a known rate, and noise with none."""

import numpy as np

NOISES = ("white", "uniform", "pink", "brown", "quantised", "white and brown")


def ppg(bpm=72.0, duration_s=60.0, rate_hz=100.0, noise=0.02, seed=0):
    """Beats of unit SD with a systolic and a dicrotic wave. ``bpm`` may be a function of time."""
    time_s = np.arange(round(duration_s * rate_hz)) / rate_hz
    rates = bpm(time_s) if callable(bpm) else np.full(len(time_s), bpm)
    phase = 2 * np.pi * np.cumsum(rates) / 60 / rate_hz
    beats = np.exp(2 * np.cos(phase)) + 0.35 * np.exp(2 * np.cos(phase - 1.9))
    beats = (beats - beats.mean()) / beats.std()
    return beats + noise * np.random.default_rng(seed).normal(size=len(beats))


def sine(bpm, duration_s=60.0, rate_hz=100.0):
    return np.sin(2 * np.pi * bpm / 60 * np.arange(round(duration_s * rate_hz)) / rate_hz)


def still(duration_s=60.0, rate_hz=100.0):
    """An accelerometer at rest: gravity and sensor noise, in m/s²."""
    shape = (round(duration_s * rate_hz), 3)
    return np.random.default_rng(1).normal([0.0, 0.0, 9.81], 0.02, shape)


def moving(bpm, duration_s=60.0, rate_hz=100.0):
    return still(duration_s, rate_hz) + np.outer(sine(bpm, duration_s, rate_hz), [4.0, 2.0, 3.0])


def noise(kind, count, seed=0):
    """``count`` samples of one of NOISES, with unit SD."""
    rng = np.random.default_rng(seed)
    white = rng.normal(size=count)
    spectrum = np.fft.rfft(rng.normal(size=2 * count))
    values = {
        "white": white,
        "uniform": rng.uniform(size=count),
        "pink": np.fft.irfft(spectrum / np.sqrt(np.arange(1, len(spectrum) + 1)))[:count],
        "brown": white.cumsum(),
        "quantised": np.round(0.4 * white),
        "white and brown": white.cumsum() + 5 * rng.normal(size=count),
    }[kind]
    return (values - values.mean()) / values.std()
