"""Agreement between an estimate and its reference, from sums that can be pooled."""

import numpy as np

from wearlab.arrays import Floats

Z_95 = 1.959964


def limits_of_agreement(counts: Floats, means: Floats, squares: Floats) -> tuple[float, ...]:
    """Return the bias and 95% limits, by Bland and Altman (2007).

    They are those for repeated measures whose true value varies.

    Each subject gives the number of differences, their mean, and their sum of squares about it.
    The variance is that within subjects plus that between them, by one-way analysis of variance.
    """
    total, subjects = counts.sum(), len(counts)
    if total < 2:
        return (float(means[0]) if total else np.nan, np.nan, np.nan)
    bias = np.average(means, weights=counts)
    variance = within = squares.sum() / max(total - subjects, 1)
    if subjects > 1:
        between = (counts * (means - bias) ** 2).sum() / (subjects - 1)
        typical_count = (total - (counts**2).sum() / total) / (subjects - 1)
        variance += max(between - within, 0) / typical_count
    reach = Z_95 * np.sqrt(variance)
    return float(bias), float(bias - reach), float(bias + reach)


def pooled_products(counts: Floats, mean_x: Floats, mean_y: Floats, products: Floats) -> float:
    """Return the sum of products about the overall means, from each group's about its own."""
    x, y = (mean - np.average(mean, weights=counts) for mean in (mean_x, mean_y))
    return float(products.sum() + (counts * x * y).sum())


def concordance(count: float, shift: float, ss_x: float, ss_y: float, ss_xy: float) -> float:
    """Return Lin's concordance, from the difference of means and the sums of squares."""
    spread = ss_x + ss_y + count * shift**2
    return 2 * ss_xy / spread if count > 1 and spread > 0 else np.nan
