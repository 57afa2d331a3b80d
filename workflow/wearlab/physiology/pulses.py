"""Single pulses in a PPG, each with a quality."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wearlab.arrays import positive
from wearlab.estimators import spectral_hmm
from wearlab.estimators._in_blocks import long_track
from wearlab.estimators._run import checked_channels
from wearlab.signal.blocks import LongSignal
from wearlab.signal.pulses import find_pulses


def detect_pulses(
    ppg: ArrayLike, rate: float, acc: ArrayLike | None = None, *, acc_rate: float | None = None
) -> pd.DataFrame:
    """One row per pulse: ``time_s, quality, rr_s, jitter_s``."""
    samples, rate_hz = checked_channels(ppg, "ppg"), positive(rate, "rate")
    rates = long_track(spectral_hmm, LongSignal.of_array(samples, rate_hz), 8.0, 2.0)
    time_s = find_pulses(samples[:, 0], rate_hz)
    quality = np.interp(time_s, rates.start_s + 4, rates.quality)
    rr_s = np.diff(time_s, prepend=np.nan)
    departure = abs(rr_s * np.interp(time_s, rates.start_s + 4, rates.bpm) / 60 - 1)
    rr_s = np.where((quality >= 0.5) & (departure < 0.3), rr_s, np.nan)
    return pd.DataFrame({"time_s": time_s, "quality": quality, "rr_s": rr_s, "jitter_s": 0.0})
