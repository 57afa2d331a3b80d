"""Sliding windows. Window k covers [k * step, k * step + window) seconds at any sampling rate."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from wearlab.arrays import Floats, Ints
from wearlab.errors import InputError

MOST_WINDOWS = 1_000_000
_ROUNDING = 1e-6  # in samples: keeps 0.1 * 30 * 100 from flooring to 299


def window_starts(duration_s: float, window_s: float, step_s: float) -> Floats:
    """Return the start of every whole window within ``duration_s``."""
    check_count(count := window_count(duration_s, window_s, step_s))
    return np.arange(count) * float(step_s)


def window_count(duration_s: float, window_s: float, step_s: float) -> int:
    return max(math.floor((duration_s - window_s) / step_s + 1e-9) + 1, 0)


def check_count(count: int) -> None:
    if count > MOST_WINDOWS:
        cause = f"{count:,} windows are over the limit of {MOST_WINDOWS:,}"
        raise InputError(cause, "Use a longer step, or shorter trials.")


def covered_s(n_samples: int, rate_hz: float) -> float:
    """Return how long a signal counts as. A window that lacks less than one sample is whole."""
    return (n_samples + 0.999) / rate_hz


def to_samples(seconds: Floats | float, rate_hz: float) -> Ints:
    """Count the whole samples in ``seconds``.

    Rounding down keeps every whole window inside its signal.
    """
    return np.floor(np.asarray(seconds) * rate_hz + _ROUNDING).astype(np.int64)


def cut(values: Floats, rate_hz: float, starts_s: Floats, window_s: float) -> Floats:
    """Copy windows out of ``values`` (n, channels), as (windows, channels, samples)."""
    length = int(to_samples(window_s, rate_hz))
    return sliding_window_view(values, length, axis=0)[to_samples(starts_s, rate_hz)]


def batches(count: int, size: int = 256) -> list[slice]:
    """Slice ``count`` windows a few at a time, so that long recordings fit in memory."""
    return [slice(first, min(first + size, count)) for first in range(0, count, size)]
