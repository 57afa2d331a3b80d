"""TVSymp, the time-varying index of sympathetic tone (Posada-Quintero et al. 2016), and its alarm.

Every filter stays within one unbroken stretch of signal.
"""

import numpy as np
import pandas as pd
from scipy import signal

from wearlab.arrays import Bools, Floats
from wearlab.errors import InputError
from wearlab.methods.eda.conductance import RATE_HZ, TOO_SHORT, skin_conductance
from wearlab.signal.gaps import runs

BAND_WIDTH_HZ = 0.08
SYMPATHETIC_HZ = (0.12, 0.20)  # the centres of the two bands that cover 0.08 to 0.24 Hz
_HIGH_PASS = signal.butter(2, 0.01, "highpass", fs=RATE_HZ, output="sos")
_FIXED_PASS = signal.firwin(97, BAND_WIDTH_HZ / 2, fs=RATE_HZ)
_VARIABLE_PASS = signal.firwin(49, BAND_WIDTH_HZ / 4, fs=RATE_HZ)
MARGIN = len(_FIXED_PASS) // 2 + len(_VARIABLE_PASS) // 2
DELAY_S = MARGIN / RATE_HZ
SHORTEST_S = 120.0

ALARM_FOLD = 7.0  # the rise that the symposium paper saw; not fitted to any data
# Ours, and not fitted to data.
_EARLIER_S = 300.0  # the span of the earlier mean that a rise is measured against
_LEAST_EARLIER_S = 120.0  # the least signal within that span
_GUARD_S = 60.0  # that span ends this long before, so that a rise does not raise its own baseline
_QUIET_S = 60.0  # crossings closer together are one alarm
_SMALLEST_RESPONSE_US = 0.01


def tvsymp(eda_us: Floats, rate_hz: float, *, causal: bool = False) -> pd.DataFrame:
    """Return ``time_s``, ``tvsymp``, its unscaled ``amplitude_us``, and ``reason``, at 2 Hz.

    A causal row depends on no sample after its time, and lags the skin by ``DELAY_S``. Its scale
    is set once, by the first ``SHORTEST_S`` of signal.
    """
    table = skin_conductance(eda_us, rate_hz, causal=causal)
    level_us = table.pop("level_us").to_numpy()
    analytic_us = np.full(len(level_us), np.nan, dtype=complex)
    for first, end in zip(*runs(np.isfinite(level_us)), strict=True):
        if end - first > 2 * MARGIN:
            band_us = _sympathetic_band(level_us[first:end], causal)
            start = first + MARGIN * (2 if causal else 1)
            analytic_us[start : start + len(band_us)] = band_us
    table["amplitude_us"] = np.abs(analytic_us)
    table["tvsymp"] = table.amplitude_us / _deviation_us(analytic_us.real, causal)
    table.loc[table.tvsymp.isna() & (table.reason == ""), "reason"] = TOO_SHORT
    table.loc[table.tvsymp.isna(), "amplitude_us"] = np.nan
    return table[["time_s", "tvsymp", "amplitude_us", "reason"]]


def demodulate(values: Floats, centre_hz: float) -> np.ndarray:
    """Return one band of a 2 Hz signal as an analytic signal.

    The method is variable-frequency complex demodulation.

    Its modulus is the band's amplitude and its angle the phase. ``MARGIN`` samples are lost at
    each end. The first pass finds the band's instantaneous frequency; the second follows it with
    a narrower filter.
    """
    if len(values) <= 2 * MARGIN:
        raise InputError(TOO_SHORT, f"Give more than {2 * DELAY_S:g} s.")
    fixed_phase = 2 * np.pi * centre_hz * np.arange(len(values)) / RATE_HZ
    band = _along(2 * values, fixed_phase, _FIXED_PASS)
    # The integral of the instantaneous frequency is the band's own phase.
    return _along(band, np.angle(band), _VARIABLE_PASS)


def alarm(causal_index: pd.DataFrame, fold: float = ALARM_FOLD) -> pd.DataFrame:
    """Return ``time_s``, ``rise`` over the wearer's earlier level, and ``alarm``.

    That is True where an alarm starts.

    ``rise`` is NaN while the alarm is not armed.
    """
    if not fold > 1:
        raise InputError(f"the alarm's rise is {fold}-fold", "Give a number above 1.")
    amplitude_us = causal_index.amplitude_us
    earlier = amplitude_us.shift(_samples(_GUARD_S))
    rise = amplitude_us / earlier.rolling(_samples(_EARLIER_S), _samples(_LEAST_EARLIER_S)).mean()
    raised = ((rise >= fold) & (amplitude_us >= _SMALLEST_RESPONSE_US)).to_numpy()
    return pd.DataFrame({"time_s": causal_index.time_s, "rise": rise, "alarm": _onsets(raised)})


def _sympathetic_band(level_us: Floats, causal: bool) -> np.ndarray:
    """Return the sum of analytic bands: its modulus is the Hilbert amplitude of its real part."""
    high_pass = signal.sosfilt if causal else signal.sosfiltfilt
    phasic_us = high_pass(_HIGH_PASS, level_us - level_us[0])
    return np.sum([demodulate(phasic_us, centre_hz) for centre_hz in SYMPATHETIC_HZ], axis=0)


def _along(values: np.ndarray, phase: Floats, low_pass: Floats) -> np.ndarray:
    """Shift down along ``phase``, low-pass, and shift back."""
    carrier, half = np.exp(1j * phase), len(low_pass) // 2
    return np.convolve(values * carrier.conj(), low_pass, "valid") * carrier[half:-half]


def _deviation_us(band_us: Floats, causal: bool) -> Floats:
    """Return the standard deviation of the whole recording or, causally, the first that is known.

    A running one would make the same response score differently early and late in a session.
    """
    so_far = pd.Series(band_us).expanding(_samples(SHORTEST_S - 2 * DELAY_S)).std().to_numpy()
    known = np.flatnonzero(so_far > 0)
    deviation_us = np.full(len(so_far), np.nan)
    if len(known):
        deviation_us[known[0] if causal else 0 :] = so_far[known[0 if causal else -1]]
    return deviation_us


def _onsets(raised: Bools) -> Bools:
    """Mark where alarms start. Crossings less than ``_QUIET_S`` apart are one alarm."""
    firsts, ends = runs(raised)
    onsets = np.zeros(len(raised), dtype=bool)
    onsets[firsts[firsts - np.r_[-np.inf, ends[:-1]] >= _samples(_QUIET_S)]] = True
    return onsets


def _samples(duration_s: float) -> int:
    return round(duration_s * RATE_HZ)
