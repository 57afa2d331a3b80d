"""From timestamped samples to evenly spaced ones."""

import numpy as np

from wearlab.arrays import Floats
from wearlab.errors import InputError
from wearlab.signal.spill import pieces
from wearlab.signal.windows import to_samples

MOST_SAMPLES = 100_000_000
_SPARSE_FROM = 5_000_000  # a grid of up to this many samples is always allowed
_MOST_SPARSE = 100  # a larger one may have this many samples for each that was recorded
# A step is a gap when it passes both: sensors that stamp in bursts leave shorter holes routinely.
_GAP_STEPS = 4.0  # usual steps
_GAP_S = 0.1


def sampling_rate(time_s: Floats) -> float:
    """Return samples per second outside the gaps; NaN for fewer than two distinct times."""
    forwards = (steps[steps > 0] for steps in map(np.diff, pieces(time_s, 1)))
    if not (medians := [np.median(steps) for steps in forwards if len(steps)]):
        return float("nan")
    typical = np.sort(medians)[(len(medians) - 1) // 2]
    near, totals = 0, np.zeros((2, 2))
    for steps in map(np.diff, pieces(time_s, 1)):
        near += int(np.count_nonzero(np.abs(steps - typical) < 0.3 * typical))
        for total, most in zip(totals, (1.5, _GAP_STEPS), strict=True):
            ordinary = steps[steps < most * typical]
            total[:] += len(ordinary), ordinary.sum()
    # On a steady clock any longer step is a dropped sample; on a jittery one it is just jitter.
    count, seconds = totals[0 if near / (len(time_s) - 1) > 0.9 else 1]
    return float(f"{count / seconds:.7g}")


def regularise(
    time_s: Floats, values: Floats, rate_hz: float, start_s: float, end_s: float
) -> Floats:
    """Resample ``values`` (n, channels) at ``rate_hz`` over [start_s, end_s). Gaps become NaN."""
    check_size((end_s - start_s) * rate_hz, len(time_s))
    return grid_rows(time_s, values, rate_hz, start_s, 0, int(to_samples(end_s - start_s, rate_hz)))


def check_size(samples: float, recorded: float) -> None:
    """Refuse a span too large for a method that takes it at once, gaps and all."""
    fix = "Cut it into shorter trials."
    if samples > MOST_SAMPLES:
        raise InputError(f"it spans over {MOST_SAMPLES:,} samples", fix)
    if samples > max(_SPARSE_FROM, _MOST_SPARSE * recorded):
        raise InputError(f"it spans {samples:,.0f} samples, nearly all of them missing", fix)


def grid_rows(
    time_s: Floats, values: Floats, rate_hz: float, start_s: float, first: int, stop: int
) -> Floats:
    """Return rows ``first`` to before ``stop`` of the grid that begins at ``start_s``."""
    grid_s = np.arange(first, stop) / rate_hz
    result = np.full((len(grid_s), values.shape[1]), np.nan)
    low, high = np.searchsorted(time_s, start_s + np.array([first, stop]) / rate_hz)
    near = slice(max(low - 1, 0), high + 1)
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
