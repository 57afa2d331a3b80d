"""NeuroKit2 and HeartPy as heart-rate methods: their pulses on one channel, then a rate."""

import warnings

import heartpy
import neurokit2
import numpy as np
from heartpy.exceptions import BadSignalWarning

from wearlab.arrays import Floats
from wearlab.signal.gaps import hold_last

# HeartPy rejects intervals far from the mean of all that it is given, so a long recording whose
# rate changes has to go to it in stretches.
STRETCH_S = 60


def neurokit2_intervals(ppg: Floats, rate_hz: float) -> Floats:
    """Rows of the opening and the closing pulse, in seconds."""
    try:
        peaks = neurokit2.ppg_findpeaks(neurokit2.ppg_clean(ppg, rate_hz), rate_hz)["PPG_Peaks"]
    except IndexError:  # its answer to a signal without a pulse
        return np.empty((0, 2))
    return np.column_stack([peaks[:-1], peaks[1:]]) / rate_hz


def heartpy_intervals(ppg: Floats, rate_hz: float) -> Floats:
    """The same, of the intervals that HeartPy accepts."""
    filtered = heartpy.filter_signal(ppg, [0.7, 3.5], rate_hz, order=3, filtertype="bandpass")
    stretches = max(round(len(ppg) / rate_hz / STRETCH_S), 1)
    parts = [np.empty((0, 2))]
    for rows in np.array_split(np.arange(len(ppg)), stretches):
        try:
            found, _ = heartpy.process(heartpy.scale_data(filtered[rows]), rate_hz, bpmmax=220)
        except BadSignalWarning:
            continue
        peaks = rows[0] + np.asarray(found["peaklist"])
        accepted = np.asarray(found["RR_masklist"]) == 0
        parts.append(np.column_stack([peaks[:-1], peaks[1:]])[accepted] / rate_hz)
    return np.concatenate(parts)


PEERS = {"NeuroKit2": neurokit2_intervals, "HeartPy": heartpy_intervals}


def peer_rates(peer: str, ppg: Floats, rate_hz: float, starts_s: Floats, window_s: float) -> Floats:
    """60 over the mean of the intervals inside each window, from the first channel."""
    bpm, channel = np.full(len(starts_s), np.nan), hold_last(ppg[:, 0])
    if not np.ptp(channel) > 0:
        return bpm
    with warnings.catch_warnings(action="ignore"):
        opens_s, closes_s = PEERS[peer](channel, rate_hz).T
    firsts = np.searchsorted(opens_s, starts_s)
    ends = np.maximum(np.searchsorted(closes_s, starts_s + window_s), firsts)
    elapsed_s = np.append(0, np.cumsum(closes_s - opens_s))
    spans_s = elapsed_s[ends] - elapsed_s[firsts]
    return np.divide(60 * (ends - firsts), spans_s, out=bpm, where=ends > firsts)
