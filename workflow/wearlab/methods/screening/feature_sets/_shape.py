"""The shape of a distribution, for the feature sets that describe one."""

import numpy as np

from wearlab.arrays import Floats


def varies(values: Floats) -> bool:
    """Tell whether the values differ by more than rounding."""
    return len(values) > 1 and bool(np.ptp(values) > 1e-12 * np.abs(values).max())


def shape(values: Floats) -> dict[str, float]:
    """Return the third and fourth standardised moments: 0 and 3 for a normal distribution."""
    if len(values) < 3 or not varies(values):
        return {"skewness": np.nan, "kurtosis": np.nan}
    z = (values - values.mean()) / values.std()
    return {"skewness": float(np.mean(z**3)), "kurtosis": float(np.mean(z**4))}


def ratio(above: float, below: float) -> float:
    return float(above / below) if below > 0 else np.nan
