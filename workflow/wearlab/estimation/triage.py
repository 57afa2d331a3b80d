"""Which windows hold no pulse to measure, whatever the method."""

import numpy as np
from numpy.typing import NDArray

from wearlab.arrays import Floats
from wearlab.signal.windows import batches, cut


def decline_reasons(
    ppg: Floats, rate_hz: float, starts_s: Floats, window_s: float, *, causal: bool
) -> NDArray[np.object_]:
    """For each window of ``ppg`` (n, channels; NaN where missing), why it is declined, or ""."""
    reasons = np.full(len(starts_s), "", dtype=object)
    for batch in batches(len(starts_s)):
        windows = cut(ppg, rate_hz, starts_s[batch], window_s)
        reasons[batch][np.ptp(windows, axis=2).max(axis=1) == 0] = "flat signal"
        reasons[batch][~np.isfinite(windows).all(axis=(1, 2))] = "missing samples"
    return reasons
