"""Single pulses in a PPG, each with a quality: docs/methods/hrv.md."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wearlab.arrays import Floats, positive
from wearlab.estimators import spectral_hmm
from wearlab.methods.beats.pulse_template import fit_template
from wearlab.methods.beats.upstrokes import PERIOD_S, find_pulses, upright
from wearlab.methods.heart_rate.declared import describe
from wearlab.methods.heart_rate.in_blocks import track_in_blocks
from wearlab.methods.heart_rate.run import checked_channels, checked_motion, run
from wearlab.signal.blocks import LongSignal

COLUMNS = ["time_s", "quality", "rr_s", "jitter_s"]
WINDOW_S = 8.0  # of the heart-rate track that guides the search
STEP_S = 2.0  # between its windows
# Ours, chosen with galaxyppg and welltory-ppg in view.
LEAST_QUALITY = 0.5
_HALF_QUALITY_FIT = 0.75  # the correlation with the template that gives a quality of 0.5
_SURE_TRACK = 0.6  # a track of this quality takes nothing from a pulse's
_PERIODS = (0.55, 1.6)  # outside these shares of the track's period, a pulse is extra or missed
_BLOCK_S = 600.0  # a long recording is searched in blocks, to bound memory
_MARGIN_S = 30.0  # read on each side of a block, so that its edges have context
_EDGE_S = 0.15  # a pulse needs samples for this long on each side


def detect_pulses(
    ppg: ArrayLike, rate: float, acc: ArrayLike | None = None, *, acc_rate: float | None = None
) -> pd.DataFrame:
    """Return one row per pulse: ``time_s, quality, rr_s, jitter_s``. Pass it to ``hrv``.

    The arguments are those of ``estimate_hr``, whose track guides the search. The PPG may have
    either polarity; of several channels, the one whose pulses are best is used. ``time_s`` is on
    the upstroke, ``quality`` runs from 0 to 1, and ``jitter_s`` estimates the time's standard
    error. ``rr_s`` is the interval from the pulse before: NaN across a gap or a missed pulse, and
    where either has a quality under 0.5. Where the track finds no pulse there are no rows.
    """
    return pulses_by_model(None, ppg, rate, acc, acc_rate)


def pulses_by_model(
    model: Mapping[str, Any] | None,
    ppg: ArrayLike,
    rate: float,
    acc: ArrayLike | None = None,
    acc_rate: float | None = None,
) -> pd.DataFrame:
    """Run ``detect_pulses`` with another of ``spectral_hmm``'s models, such as a fold's."""
    samples, rate_hz = checked_channels(ppg, "ppg"), positive(rate, "rate")
    acc_rate_hz = rate_hz if acc_rate is None else positive(acc_rate, "acc_rate")
    pulse = LongSignal.of_array(samples, rate_hz)
    axes = checked_motion(acc, acc_rate_hz, pulse.duration_s)
    motion = None if axes is None else LongSignal.of_array(axes, acc_rate_hz)
    estimator = describe(Path(spectral_hmm.__file__))
    answer = partial(run, estimator, parameters={}, model=model)
    rates = track_in_blocks(estimator, answer, pulse, motion, WINDOW_S, STEP_S)
    return best_pulses(samples, rate_hz, rates)


def best_pulses(ppg: Floats, rate_hz: float, rates: pd.DataFrame) -> pd.DataFrame:
    """Run ``detect_pulses`` for channels (n, k) whose heart-rate track is at hand."""
    tables = (guided_pulses(channel, rate_hz, rates) for channel in ppg.T)
    return max(tables, key=lambda table: table.quality.sum())


def guided_pulses(ppg: Floats, rate_hz: float, rates: pd.DataFrame) -> pd.DataFrame:
    """The same for one channel."""
    known = rates[rates.bpm.notna()]
    track = np.array([(known.start_s + known.end_s) / 2, 60 / known.bpm, known.quality])
    size, margin = round(_BLOCK_S * rate_hz), round(_MARGIN_S * rate_hz)
    parts, last_s = [np.empty((0, len(COLUMNS)))], -np.inf
    for own in range(0, len(ppg), size):
        first, end = max(own - margin, 0), own + size + margin
        near = track[:, slice(*np.searchsorted(track[0], [first / rate_hz, end / rate_hz]))]
        rows = _in_block(ppg[first:end], rate_hz, near[0] - first / rate_hz, *near[1:])
        rows[:, 0] += first / rate_hz
        # Two blocks time a pulse on their border a little differently.
        after_s = max(last_s + PERIOD_S[0] / 2, own / rate_hz - PERIOD_S[0])
        parts.append(rows[(rows[:, 0] > after_s) & (rows[:, 0] < (own + size) / rate_hz)])
        last_s = parts[-1][:, 0].max(initial=last_s)
    table = pd.DataFrame(np.vstack(parts), columns=COLUMNS)
    return table.assign(rr_s=table.rr_s.where(abs(table.time_s.diff() - table.rr_s) < 0.01))


def _in_block(
    ppg: Floats, rate_hz: float, centres_s: Floats, periods_s: Floats, sureness: Floats
) -> Floats:
    time_s = find_pulses(ppg, rate_hz, (centres_s, periods_s)) if len(centres_s) else np.empty(0)
    if len(time_s) < 2:
        return np.empty((0, len(COLUMNS)))
    time_s, fit, jitter_s = fit_template(upright(ppg, rate_hz), rate_hz, time_s)
    nearest = np.searchsorted((centres_s[1:] + centres_s[:-1]) / 2, time_s)
    tracked = abs(centres_s[nearest] - time_s) <= WINDOW_S / 2 + STEP_S
    shape = np.interp(fit, [2 * _HALF_QUALITY_FIT - 1, 1], [0, 1])
    quality = tracked * shape * np.minimum(sureness[nearest] / _SURE_TRACK, 1)
    missing_s = np.flatnonzero(~np.isfinite(np.r_[np.nan, ppg, np.nan])) / rate_hz - 1 / rate_hz
    holes = np.searchsorted(missing_s, [time_s - _EDGE_S, time_s + _EDGE_S])
    quality[holes[0] != holes[1]] = 0.0

    rr_s = np.diff(time_s, prepend=np.nan)
    periods = rr_s / periods_s[nearest]
    sound = np.minimum(quality, np.roll(quality, 1)) >= LEAST_QUALITY
    sound &= (periods > _PERIODS[0]) & (periods < _PERIODS[1]) & (holes[0] == np.roll(holes[0], 1))
    rows = np.column_stack([time_s, quality, np.where(sound, rr_s, np.nan), jitter_s])
    return rows[tracked & (time_s >= 0)]
