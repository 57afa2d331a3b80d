"""From timestamped samples to evenly spaced ones."""

import numpy as np

from wearlab.arrays import Floats
from wearlab.errors import InputError
from wearlab.signal.windows import to_samples

MOST_SAMPLES = 100_000_000
# A step is a gap when it passes both: sensors that stamp in bursts leave shorter holes routinely.
_GAP_STEPS, _GAP_S = 4.0, 0.1


def sampling_rate(time_s: Floats) -> float:
    """Samples per second outside the gaps; NaN for fewer than two distinct times."""
    steps = np.diff(time_s)
    if not (steps > 0).any():
        return float("nan")
    typical = np.median(steps[steps > 0])
    # On a steady clock any longer step is a dropped sample; on a jittery one it is just jitter.
    steady = np.mean(np.abs(steps - typical) < 0.3 * typical) > 0.9
    ordinary = steps[steps < (1.5 if steady else _GAP_STEPS) * typical]
    return float(f"{len(ordinary) / ordinary.sum():.7g}")


def regularise(
    time_s: Floats, values: Floats, rate_hz: float, start_s: float, end_s: float
) -> Floats:
    """``values`` (n, channels) at ``rate_hz`` over [start_s, end_s). Gaps become NaN."""
    if (end_s - start_s) * rate_hz > MOST_SAMPLES:
        raise InputError(f"it spans over {MOST_SAMPLES:,} samples", "Cut it into shorter trials.")
    grid_s = np.arange(int(to_samples(end_s - start_s, rate_hz))) / rate_hz
    result = np.full((len(grid_s), values.shape[1]), np.nan)
    first, last = np.searchsorted(time_s, [start_s, end_s])
    near = slice(max(first - 1, 0), last + 1)
    time_s, values = time_s[near] - start_s, values[near]
    if len(time_s) < 2:
        return result
    for channel in range(values.shape[1]):
        result[:, channel] = np.interp(grid_s, time_s, values[:, channel])
    bounds_s = np.concatenate([[-np.inf], time_s, [np.inf]])
    margins_s = np.array([0.75, -0.75]) / rate_hz
    for gap in np.flatnonzero(np.diff(bounds_s) > max(_GAP_STEPS / rate_hz, _GAP_S)):
        opens, closes = np.searchsorted(grid_s, bounds_s[gap : gap + 2] + margins_s)
        result[opens:closes] = np.nan
    return result
