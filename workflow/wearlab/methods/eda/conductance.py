"""Skin conductance: which samples can be trusted, and the level against the wearer's baseline."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wearlab.arrays import Bools, Floats, as_floats
from wearlab.errors import InputError
from wearlab.signal.averaging import averaged
from wearlab.signal.gaps import stuck

RATE_HZ = 2.0
SLOWEST_HZ = 1.0
SKIN_US = (0.05, 100.0)
STUCK_S = 60.0
BASELINE_S = 180.0
TOO_SHORT = "too little unbroken signal"


def skin_conductance(eda_us: Floats, rate_hz: float, *, causal: bool = False) -> pd.DataFrame:
    """Return ``time_s``, ``level_us`` and ``reason``.

    A level is the mean of the half second up to its time.

    A level is NaN where there is a reason. Causally, a sensor counts as stuck only from the moment
    that it has been for ``STUCK_S``.
    """
    eda_us = one_channel(eda_us, rate_hz)
    found = faults(eda_us, rate_hz, causal=causal)
    # Means over whole half seconds cancel multiples of 2 Hz, which would fold onto 0.
    touched = [averaged(fault, rate_hz, RATE_HZ) > 1e-6 for fault in found.values()]
    reason = np.select(touched, list(found), "")
    level_us = averaged(np.where(np.any(list(found.values()), axis=0), 0, eda_us), rate_hz, RATE_HZ)
    return pd.DataFrame(
        {
            "time_s": np.arange(1, len(level_us) + 1) / RATE_HZ,
            "level_us": np.where(reason == "", level_us, np.nan),
            "reason": reason,
        }
    )


def against_baseline(
    eda_us: Floats, rate_hz: float, baseline_s: float = BASELINE_S
) -> pd.DataFrame:
    """Return ``skin_conductance`` with ``change_pct`` from the first usable seconds' median."""
    if not 1 <= baseline_s < np.inf:
        raise InputError(f"the baseline lasts {baseline_s} s", "Give one second or more.")
    table = skin_conductance(eda_us, rate_hz)
    usable, needed = table.level_us.dropna(), round(baseline_s * RATE_HZ)
    baseline_us = usable.iloc[:needed].median() if len(usable) > needed else np.nan
    table["change_pct"] = 100 * (usable.iloc[needed:] / baseline_us - 1)
    table.loc[usable.index[:needed], "reason"] = f"within the {baseline_s:g} s of the baseline"
    return table


def faults(
    eda_us: Floats, rate_hz: float, *, causal: bool = False, lowest_us: float = SKIN_US[0]
) -> dict[str, Bools]:
    """Return the samples that are no reading of skin, by reason."""
    longest = round(STUCK_S * rate_hz)
    return {
        "no samples": ~np.isfinite(eda_us),
        f"sensor detached or not in µS: under {lowest_us:g} µS": eda_us < lowest_us,
        f"sensor shorted or not in µS: over {SKIN_US[1]:g} µS": eda_us > SKIN_US[1],
        "sensor dead: its value does not change": stuck(eda_us, longest, longest * causal),
    }


def one_channel(eda_us: ArrayLike, rate_hz: float) -> Floats:
    values = as_floats(eda_us, "the EDA")
    if values.ndim not in (1, 2) or values.size != len(values):
        raise InputError(f"the EDA has shape {values.shape}", "Give one channel.")
    if not SLOWEST_HZ * 0.99 <= rate_hz < np.inf:  # a corrected clock leaves 1 Hz a little short
        raise InputError(f"the EDA's rate is {rate_hz:g} Hz", f"It needs {SLOWEST_HZ:g} or more.")
    return values.ravel()
