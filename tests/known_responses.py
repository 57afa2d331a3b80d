"""Known skin conductance responses on real quiet EDA, dead sensors, and NeuroKit2 as a peer."""

import warnings
from itertools import product

import numpy as np
import pandas as pd
from scipy import signal

import wearlab

LENGTH_S, TOLERANCE_S = 180, 1.0
PEER_HZ = 16
PEER_THRESHOLDS_US = (0, 0.005, 0.01, 0.015, 0.02, 0.03, 0.05)


def recordings(name, folder):
    """Each person's EDA and its rate."""
    if name == "stress-predict":
        return [(np.loadtxt(path)[2:], 4) for path in sorted(folder.glob("Raw_data/*/EDA.csv"))]
    import wfdb

    stems = sorted(str(path.with_suffix("")) for path in folder.glob("*EDA.hea"))
    return [(wfdb.rdrecord(stem).p_signal[:, 4], 8) for stem in stems]


def quiet(eda_us, rate):
    """Stretches on skin whose means over seconds stay in a band of 0.015 µS around a quintic."""
    for first in range(0, len(eda_us) - LENGTH_S * rate, LENGTH_S * rate):
        stretch = eda_us[first : first + LENGTH_S * rate]
        means, seconds = stretch.reshape(-1, rate).mean(axis=1), np.arange(LENGTH_S)
        trend = np.polynomial.Polynomial.fit(seconds, means, 5)(seconds)
        if stretch.min() >= 0.05 and np.ptp(means - trend) < 0.015:
            yield stretch


def shape(after_s, rng):
    """A Bateman, gamma or sigmoid-exponential response of height 1, from time 0."""
    t, recovery_s = after_s.clip(0), rng.uniform(2, 10)
    match rng.integers(3):
        case 0:
            wave = np.exp(-t / recovery_s) - np.exp(-t / rng.uniform(0.5, 1.5))
        case 1:
            wave = t ** rng.uniform(1.5, 2.5) * np.exp(-t / rng.uniform(0.8, 1.6))
        case _:
            wave = np.exp(-t / recovery_s) * t**4 / (t**4 + rng.uniform(0.8, 2) ** 4)
    return wave / wave.max()


def with_responses(eda_us, rate, rng):
    """The signal with responses of 0.02 to 1 µS, 3 s or more apart, and their table."""
    time_s, rows = np.arange(len(eda_us)) / rate, []
    onsets_s = 3 + np.cumsum(3 + rng.exponential(10, len(eda_us) // rate // 3))
    for onset_s in onsets_s[onsets_s < time_s[-1] - 10]:
        wave_us = 0.02 * 50 ** rng.random() * shape(time_s - onset_s, rng)
        eda_us = eda_us + wave_us
        rows.append((onset_s, time_s[wave_us.argmax()], wave_us.max()))
    return eda_us, pd.DataFrame(rows, columns=["onset_s", "peak_s", "amplitude_us"])


def cases(name, folder):
    rng = np.random.default_rng(0)
    return [
        (*with_responses(stretch, rate, rng), rate)
        for eda_us, rate in recordings(name, folder)
        for stretch in quiet(eda_us, rate)
    ]


def dead_sensors():
    """Ten minutes each at 4 Hz: in the air, stuck but for its last bit, and only noise."""
    rng, step_us = np.random.default_rng(0), 0.00128
    return [
        step_us * rng.poisson(0.5, 2400),
        0.4 + step_us * rng.integers(2, size=2400),
        rng.normal(2, 0.01, 2400),
    ]


def matches(found_s, true_s):
    """Pairs of indices, nearest first, each used once."""
    apart_s = np.abs(np.subtract.outer(np.asarray(found_s), np.asarray(true_s)))
    pairs = {}
    for i, j in sorted(np.argwhere(apart_s <= TOLERANCE_S).tolist(), key=lambda p: apart_s[*p]):
        if i not in pairs and j not in pairs.values():
            pairs[i] = j
    return list(pairs), list(pairs.values())


def f1(found, truths):
    hits = sum(len(matches(f.peak_s, t.peak_s)[0]) for f, t in zip(found, truths, strict=True))
    return 2 * hits / sum(map(len, [*found, *truths]))


def ours(eda_us, rate):
    return wearlab.decompose_eda(eda_us, rate).responses


def peer_settings():
    """Low-pass in Hz (3 is its default), the phasic method, and the method for peaks."""
    return product((3, 1, 0.5), ("highpass", "smoothmedian"), ("neurokit", "kim2004", "nabian2018"))


def neurokit2(eda_us, rate, low_pass_hz, phasic, peaks):
    """Upsampled, with next to no relative threshold, so that one in µS can be chosen after."""
    import neurokit2 as nk

    fine_us = signal.resample_poly(eda_us - eda_us[0], PEER_HZ, rate, padtype="line")
    with warnings.catch_warnings(action="ignore"):
        clean_us = nk.signal_filter(fine_us, PEER_HZ, highcut=low_pass_hz, order=4)
        phasic_us = nk.eda_phasic(clean_us, PEER_HZ, method=phasic).EDA_Phasic.to_numpy()
        try:
            _, info = nk.eda_peaks(phasic_us, PEER_HZ, method=peaks, amplitude_min=0.001)
        except (ValueError, IndexError):  # it raises where it finds nothing
            info = {"SCR_Peaks": [], "SCR_Amplitude": []}
    peaks_s = np.asarray(info["SCR_Peaks"]) / PEER_HZ
    return pd.DataFrame({"peak_s": peaks_s, "amplitude_us": info["SCR_Amplitude"]})
