"""Skin temperature, without the readings that no skin gives."""

import numpy as np
import pandas as pd

from wearlab.arrays import Floats, as_floats, positive
from wearlab.errors import InputError
from wearlab.signal.averaging import averaged

SKIN_C = (20.0, 42.0)
_SPIKE_C = 2.0  # a sensor's own mass keeps it from straying this far
_SPIKE_S = 10.0  # from its median over this span


def skin_temperature(temperature_c: Floats, rate_hz: float) -> Floats:
    """The mean in °C of each second [k, k + 1), NaN where missing, a spike or outside ``SKIN_C``.

    ``temperature_c`` is one channel, evenly spaced at any rate, NaN in gaps. A warm room passes for
    skin, so also leave out the seconds in which ``wear.worn`` is 0.
    """
    readings_c = sensor_temperature(temperature_c, rate_hz)
    return np.where((readings_c >= SKIN_C[0]) & (readings_c <= SKIN_C[1]), readings_c, np.nan)


def sensor_temperature(temperature_c: Floats, rate_hz: float) -> Floats:
    """Like ``skin_temperature``, but with whatever the sensor may read off the skin."""
    values, rate_hz = as_floats(temperature_c, "the temperature"), positive(rate_hz, "its rate")
    if values.ndim not in (1, 2) or values.size != len(values):
        raise InputError(f"the temperature has shape {values.shape}", "Give one channel.")
    # Devices write 0, or a number such as 382, for a failed reading.
    readings_c = pd.Series(values.ravel()).where(lambda c: c.between(-30, 60) & (c != 0))
    around = readings_c.rolling(2 * round(_SPIKE_S * rate_hz / 2) + 1, min_periods=1, center=True)
    spikes = (readings_c - around.median()).abs() > _SPIKE_C
    return averaged(readings_c.mask(spikes).to_numpy(), rate_hz, 1)
