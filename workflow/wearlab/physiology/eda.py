"""Skin conductance as a tonic level, a phasic part and single responses: docs/studies/eda.md."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import ndimage

from wearlab.arrays import Bools, Floats, positive
from wearlab.physiology.conductance import faults, one_channel
from wearlab.signal.averaging import averaged
from wearlab.signal.gaps import runs

RATE_HZ = 4.0


@dataclass(frozen=True, eq=False)
class Decomposition:
    """``tonic``, ``phasic`` and ``usable`` have one value for each sample that was given."""

    tonic: Floats  # µS, NaN where not usable
    phasic: Floats  # the rest of the signal
    usable: Bools
    responses: pd.DataFrame  # onset_s, peak_s, amplitude_us


def decompose_eda(eda: ArrayLike, rate: float) -> Decomposition:
    """Split one channel of skin conductance in µS, evenly spaced at ``rate`` Hz, NaN in gaps."""
    rate_hz = positive(rate, "the EDA's rate")
    eda_us = one_channel(eda, rate_hz)
    usable = ~np.any(list(faults(eda_us, rate_hz).values()), axis=0)
    tonic_us, rows = np.full(len(eda_us), np.nan), []
    for first, end in zip(*runs(usable), strict=True):
        width = round(30 * rate_hz)
        lowest_us = ndimage.grey_opening(eda_us[first:end], width)
        tonic_us[first:end] = ndimage.uniform_filter1d(lowest_us, width // 3)
        level_us = ndimage.gaussian_filter1d(averaged(eda_us[first:end], rate_hz, RATE_HZ), 2)
        for onset, peak in zip(*runs(np.diff(level_us) > 0.001), strict=True):
            if (amplitude_us := level_us[peak] - level_us[onset]) >= 0.02:
                start_s = first / rate_hz
                rows.append((start_s + onset / RATE_HZ, start_s + peak / RATE_HZ, amplitude_us))
    responses = pd.DataFrame(rows, columns=["onset_s", "peak_s", "amplitude_us"], dtype=float)
    return Decomposition(tonic_us, eda_us - tonic_us, usable, responses)
