"""NeuroKit2's version of Lipponen and Tarvainen's 2019 correction, in the form of `clean_rr`."""

import warnings

import numpy as np

from wearlab.methods.hrv.rr_cleaning import tabulated, without_dropouts
from wearlab.methods.hrv.rr_series import FEWEST_INTERVALS, between_gaps, checked

RATE_HZ = 100_000  # it takes sample numbers


def neurokit2(rr_s, time_s=None):
    """It knows nothing of gaps, so it is given the same runs as our methods, one at a time."""
    time_s, rr_s = checked(rr_s, time_s)
    series = between_gaps(time_s, without_dropouts(rr_s))
    runs = [corrected(series.rr_s[run]) for run in series.runs()]
    return tabulated(series, runs, np.arange(len(rr_s))).reset_index(drop=True)


def corrected(rr_s):
    if len(rr_s) < FEWEST_INTERVALS:
        return rr_s
    beats_s = np.concatenate([[0], np.cumsum(rr_s)])
    peaks = np.round(beats_s * RATE_HZ).astype(int)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        from neurokit2 import signal_fixpeaks

        fixed = np.unique(signal_fixpeaks(peaks, sampling_rate=RATE_HZ, method="Kubios")[1])
    # Interpolating undoes the rounding, which would count as an edit.
    return np.diff(np.interp(fixed, peaks, beats_s))
