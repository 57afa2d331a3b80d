"""The rest-activity rhythm of activity counts: non-parametric measures and a 24-hour cosinor.

Only whole days are used. No feature is a time of day, so the clock time of the start is not needed.
"""

import numpy as np
from scipy.ndimage import uniform_filter1d

from wearlab.arrays import Floats
from wearlab.errors import InputError
from wearlab.methods.screening.feature_sets._shape import ratio

_DAY_S = 86_400
_HOURS = 24  # in a day
_RHYTHM = (
    "interdaily_stability",
    "intradaily_variability",
    "m10",
    "l5",
    "relative_amplitude",
    "cosinor_amplitude",
    "cosinor_fit",
)


def features(values: Floats, rate_hz: float) -> dict[str, float]:
    per_day = round(_DAY_S * rate_hz)
    if per_day < _HOURS:
        raise InputError("daily_rhythm needs a sample every hour", "Raise or remove rate_hz.")
    if len(values) < per_day:
        return _level(values) | dict.fromkeys(_RHYTHM, np.nan)
    days = values[: len(values) // per_day * per_day].reshape(-1, per_day)
    return _level(days.ravel()) | _regularity(days) | _extremes(days) | _cosinor(days)


def _level(values: Floats) -> dict[str, float]:
    return {
        "mean": float(values.mean()),
        "sd": float(values.std()),
        "zero_share": float(np.mean(values == 0)),
    }


def _regularity(days: Floats) -> dict[str, float]:
    hourly = np.column_stack([hour.mean(axis=1) for hour in np.array_split(days, _HOURS, axis=1)])
    stability = ratio(hourly.mean(axis=0).var(), hourly.var())
    return {
        "interdaily_stability": stability if len(days) > 1 else np.nan,
        "intradaily_variability": ratio(np.mean(np.diff(hourly.ravel()) ** 2), hourly.var()),
    }


def _extremes(days: Floats) -> dict[str, float]:
    """Return the most active 10 hours and the least active 5 of the average day, as a circle."""
    day = days.mean(axis=0)
    m10 = float(uniform_filter1d(day, round(len(day) * 10 / _HOURS), mode="wrap").max())
    l5 = float(uniform_filter1d(day, round(len(day) * 5 / _HOURS), mode="wrap").min())
    return {"m10": m10, "l5": l5, "relative_amplitude": ratio(m10 - l5, m10 + l5)}


def _cosinor(days: Floats) -> dict[str, float]:
    """Fit the daily cosine.

    Over whole days, the least-squares fit is the average day's first Fourier term.
    """
    amplitude = float(2 * np.abs(np.fft.rfft(days.mean(axis=0))[1]) / days.shape[1])
    return {"cosinor_amplitude": amplitude, "cosinor_fit": ratio(amplitude**2 / 2, days.var())}
