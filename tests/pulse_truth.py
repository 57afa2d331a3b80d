"""Pulses and their RMSSD against a rater's marks and a chest strap."""

import numpy as np

from wearlab.cohort import Signal
from wearlab.datasets import galaxyppg, welltory_ppg
from wearlab.methods.beats.pulses import pulses_by_model
from wearlab.methods.heart_rate.by_name import find
from wearlab.methods.heart_rate.shipped import model_for
from wearlab.signal.grid import regularise

WITH_STRAP = [(galaxyppg, "galaxyppg", 25), (welltory_ppg, "welltory-ppg", 30)]  # and rates in Hz


def held_out_pulses(name, subject, ppg, rate_hz, acc=None):
    """``detect_pulses``, guided by a model that has not seen this subject of a public set."""
    return pulses_by_model(model_for(find("spectral_hmm"), name, subject), ppg, rate_hz, acc)


def matched(found_s, marks_s, tolerance_s=0.1):
    """How many marks have a pulse, after one fixed shift."""

    def offsets_s(times_s):
        return times_s[np.searchsorted((times_s[1:] + times_s[:-1]) / 2, marks_s)] - marks_s

    return np.sum(abs(offsets_s(found_s - np.median(offsets_s(found_s)))) <= tolerance_s)


def beside_strap(dataset, folder, subject, rate_hz):
    """The first PPG channel on an even grid, and the strap's closing times and intervals."""
    signals = [item for item in dataset.load(folder, subject) if isinstance(item, Signal)]
    ppg = next(s.stream for s in signals if s.stream.kind == "ppg")
    strap = next(s.stream for s in signals if s.stream.kind == "rr" and s.role == "reference")
    closes_s = strap.time - ppg.time[0]
    if ppg.start is not None:  # GalaxyPPG's strap keeps Korean time
        closes_s = closes_s + (strap.start - ppg.start).total_seconds() - 9 * 3600
    even = regularise(ppg.time, ppg.values, rate_hz, ppg.time[0], ppg.time[-1])
    return even[:, 0], closes_s, strap.values[:, 0]


def strap_rmssd_ms(closes_s, rr_s, minutes):
    """NaN for a minute in which the strap is not whole or jumps by over 30%."""
    found = np.full(minutes, np.nan)
    for minute in range(minutes):
        own_s = rr_s[closes_s // 60 == minute]
        if abs(own_s.sum() - 60) < 3 and (abs(np.diff(own_s)) <= 0.3 * own_s[:-1]).all():
            found[minute] = 1e3 * np.sqrt(np.mean(np.diff(own_s) ** 2))
    return found
