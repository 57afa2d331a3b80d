"""A PPG whose pulses and breaths are known."""

import numpy as np


def breathing_ppg(
    per_min=15,
    bpm=75,
    rate_hz=50,
    *,
    seconds=240,
    depths=(0.08, 0.08, 0.02),
    harmonic=0.3,
    mayer=0.0,
    ectopic=0.0,
    early_every=0,
    erratic=0.0,
    wander=0.06,
    noise=0.02,
    seed=0,
):
    """The PPG, its pulses' onsets and its breaths. Depths: amplitude, baseline and rate."""
    random = np.random.default_rng(seed)
    time_s = np.arange(round(seconds * rate_hz)) / rate_hz

    def cycles(mean_per_min, spread):
        knots_s = np.arange(0, seconds + 10, 10)
        speed = np.interp(time_s, knots_s, random.normal(1, spread, len(knots_s)))
        return np.cumsum(speed) * mean_per_min / 60 / rate_hz

    phase = cycles(per_min, wander)
    breath = np.sin(2 * np.pi * phase) + harmonic * np.sin(4 * np.pi * phase + 1)
    slow = mayer * np.sin(2 * np.pi * cycles(6, 0.2))
    ppg = depths[1] * breath + slow + noise * random.normal(size=len(time_s))
    ppg += np.cumsum(random.normal(size=len(time_s))) * noise / rate_hz**0.5
    onsets_s, now_s, early = [], 0.0, False
    while True:
        at = int(now_s * rate_hz)
        length = 1 + depths[2] * breath[at] + slow[at] / 3 + random.normal(0, noise / 3 + erratic)
        pause, early = early, not early and random.random() < ectopic
        early |= bool(early_every) and len(onsets_s) % early_every == 0
        length = max(length, 0.55) * (0.65 if early else 1.35 if pause else 1)
        now_s += length * 60 / bpm
        if now_s > seconds - 0.5:
            break
        at = int(now_s * rate_hz)
        height = (1 + depths[0] * breath[at] + slow[at] / 2) * length**0.7
        age = (time_s[at : at + 2 * int(rate_hz)] - now_s).clip(0) / (60 / bpm) ** 0.5
        shape = (age / 0.14) ** 2 * np.exp(2 - age / 0.07) + 0.3 * np.exp(
            -((age - 0.45) ** 2) / 0.02
        )
        ppg[at : at + len(age)] += height * shape
        onsets_s.append(now_s)
    return ppg, np.array(onsets_s), np.interp(np.arange(1, phase[-1]), phase, time_s)
