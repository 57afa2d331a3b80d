"""An ECG of Gaussian waves, whose R-peak times are known exactly."""

import numpy as np
from scipy.signal import lfilter


def ecg(bpm=70.0, rate=250.0, duration_s=60.0, t_height=0.3, t_width_s=0.045, first_s=0.4, seed=0):
    """The signal in mV, with baseline wander and a little noise, and its R-peak times."""
    rng = np.random.default_rng(seed)
    time_s = np.arange(round(duration_s * rate)) / rate
    rr_s = 60 / bpm
    steps_s = rr_s * rng.uniform(0.97, 1.03, int(duration_s / rr_s * 1.1) + 2)
    peaks_s = first_s + np.r_[0, np.cumsum(steps_s)]
    peaks_s = peaks_s[peaks_s < duration_s - 0.04]
    stretch = min(np.sqrt(rr_s), 1.2)  # Bazett: the PR and QT intervals shorten with the rate
    waves = [
        (-0.17 * stretch, 0.12, 0.022 * stretch),
        (-0.028, -0.1, 0.008),
        (0.0, 1.0, 0.011),
        (0.03, -0.22, 0.009),
        (0.29 * stretch, t_height, t_width_s * stretch),
    ]
    signal = 0.1 * np.sin(2 * np.pi * 0.25 * time_s) + rng.normal(0, 0.01, len(time_s))
    for peak_s in peaks_s:
        near = slice(*np.searchsorted(time_s, [peak_s - 0.6, peak_s + 0.8]))
        for delay_s, height, width_s in waves:
            away = (time_s[near] - peak_s - delay_s) / width_s
            signal[near] += height * np.exp(-0.5 * away**2)
    return signal, peaks_s


def noise(kind, n, rate=250.0, seed=0):
    """Noise of unit variance: 'white', 'pink', 'brown', 'mains50' or 'mains60'."""
    white = np.random.default_rng(seed).normal(size=n)
    if kind == "white":
        values = white
    elif kind == "pink":
        spectrum = np.fft.rfft(white)
        values = np.fft.irfft(spectrum / np.sqrt(np.arange(len(spectrum)) + 1), n)
    elif kind == "brown":
        values = lfilter([1], [1, -1], white)
    else:
        values = np.sin(2 * np.pi * int(kind[-2:]) * np.arange(n) / rate + seed)
    return (values - values.mean()) / values.std()
