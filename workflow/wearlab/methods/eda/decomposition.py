"""Skin conductance as a tonic level, a phasic part and single responses: docs/studies/eda.md."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import ndimage

from wearlab.arrays import Bools, Floats, positive
from wearlab.methods.eda.artefacts import noise, trusted
from wearlab.methods.eda.conductance import one_channel
from wearlab.methods.eda.responses import COLUMNS, responses
from wearlab.signal.averaging import averaged
from wearlab.signal.gaps import bridged

_WORKING_HZ = 3.8  # a little under the E4's 4, which a corrected clock may fall short of
_TONIC_S = 30.0  # outlasts a response and its recovery
_ROUNDING_S = 10.0  # the span over which the tonic level's corners are rounded


@dataclass(frozen=True, eq=False)
class Decomposition:
    """``tonic``, ``phasic`` and ``usable`` have one value for each sample that was given."""

    tonic: Floats  # µS, NaN where not usable
    phasic: Floats  # the rest of the signal
    usable: Bools
    responses: pd.DataFrame  # onset_s, peak_s, amplitude_us


def decompose_eda(eda: ArrayLike, rate: float) -> Decomposition:
    """Split skin conductance into its tonic level, its phasic part and single responses.

    ``eda`` is one channel in µS, evenly spaced at ``rate`` Hz (1 or more), with NaN in gaps.

    ``usable`` is False in gaps, for lost contact or a dead sensor, and around motion artefacts.
    There ``tonic`` and ``phasic`` are NaN and no response is reported; elsewhere they sum to
    ``eda``. So count responses per usable minute, ``usable.sum() / rate / 60``.

    ``responses`` has ``onset_s`` and ``peak_s``, from the first sample, and ``amplitude_us``, above
    the recovery of any earlier response. It holds those of 0.01 µS or more that stand out of the
    sensor's noise.
    """
    rate_hz = positive(rate, "the EDA's rate")
    eda_us = one_channel(eda, rate_hz)
    factor = max(int(rate_hz / _WORKING_HZ), 1)
    # Rounding keeps the means of a stuck sensor equal.
    level_us, level_hz = averaged(eda_us, factor, 1).round(6), rate_hz / factor
    noise_us = noise(level_us, level_hz)
    sound = trusted(level_us, level_hz, noise_us)
    if not sound.any():
        blank, none = np.full(len(eda_us), np.nan), pd.DataFrame(columns=COLUMNS, dtype=float)
        return Decomposition(blank, blank.copy(), np.isfinite(blank), none)
    level_us = bridged(level_us, ~(sound & np.isfinite(level_us)))
    usable = np.append(sound.repeat(factor), sound[-1].repeat(len(eda_us) % factor))
    usable &= np.isfinite(eda_us)

    middles = np.arange(len(level_us)) * factor + (factor - 1) / 2
    tonic_us = np.interp(np.arange(len(eda_us)), middles, _tonic(level_us, level_hz))
    tonic_us[~usable] = np.nan

    found = responses(level_us, level_hz, noise_us, sound)
    ends = np.round(found[["onset_s", "peak_s"]].to_numpy() * rate_hz + middles[0]).astype(int)
    found[["onset_s", "peak_s"]] = ends / rate_hz
    found = found[usable[ends].all(axis=1)].reset_index(drop=True)
    return Decomposition(tonic_us, eda_us - tonic_us, usable, found)


def _tonic(level_us: Floats, rate_hz: float) -> Floats:
    """Return the floor under the responses by a morphological opening, which is exact on ramps."""
    calm_us = ndimage.gaussian_filter1d(level_us, rate_hz / 2, mode="nearest")
    width, rounding = (2 * round(span_s * rate_hz / 2) + 1 for span_s in (_TONIC_S, _ROUNDING_S))
    floor_us = ndimage.grey_opening(np.pad(calm_us, width, "edge"), width)
    return np.minimum(ndimage.uniform_filter1d(floor_us, rounding)[width:-width], calm_us)
