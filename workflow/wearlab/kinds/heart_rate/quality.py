"""What a method's stated quality says about its error."""

import numpy as np
import pandas as pd

from wearlab.kinds.heart_rate.tables import QUALITY, QUALITY_CURVES, SERIES

# Lower edges. A calibrated method puts most windows near 1, so the bins narrow there.
EDGES = np.array([*np.arange(19) / 20, 0.925, 0.95, 0.97, 0.98, 0.99, 0.995, 0.998, 0.999])
UNRATED = -1.0  # the bin of windows without an estimate or without a quality


def quality_counts(pairs: pd.DataFrame) -> pd.DataFrame:
    """Sums over the windows that have a reference, by bin of quality. Shards' sums add up."""
    pairs = pairs.dropna(subset=["reference_bpm"])
    error = (pairs.estimate_bpm - pairs.reference_bpm).abs()
    rated = error.notna() & pairs.quality.notna()
    bins = EDGES[np.searchsorted(EDGES, pairs.quality, side="right") - 1]
    windows = pairs[SERIES].assign(
        quality_from=np.where(rated, bins, UNRATED),
        windows=1,
        within_5=(rated & (error <= 5)).astype(int),
        quality_sum=pairs.quality.where(rated, 0.0),
        error_sum_bpm=error.where(rated, 0.0),
    )
    return summed(windows)


def summed(counts: pd.DataFrame) -> pd.DataFrame:
    return QUALITY.frame(counts.groupby([*SERIES, "quality_from"], as_index=False).sum())


def quality_curves(counts: pd.DataFrame, methods: list[str]) -> pd.DataFrame:
    """Each bin's reliability, and the coverage and error left once lower bins are dropped."""
    parts = []
    for method in methods:
        for _, bins in counts[counts.method == method].groupby(["device", "site"]):
            rated = bins[bins.quality_from != UNRATED].sort_values("quality_from", ascending=False)
            kept = rated.windows.cumsum()
            parts.append(
                rated.assign(
                    mean_quality=rated.quality_sum / rated.windows,
                    within_5_bpm=rated.within_5 / rated.windows,
                    kept_windows=kept,
                    coverage=kept / bins.windows.sum(),
                    kept_mae_bpm=rated.error_sum_bpm.cumsum() / kept,
                )
            )
    return QUALITY_CURVES.concat(parts)


def reliability(curves: pd.DataFrame) -> pd.DataFrame:
    """Expected calibration error: the mean over windows of their bin's gap from the diagonal."""
    gap = (curves.mean_quality - curves.within_5_bpm).abs()
    curves = curves.assign(calibration_error_pct=100 * gap)
    means = ["mean_quality", "within_5_bpm", "calibration_error_pct"]
    rows = [
        (
            *series,
            bins.windows.sum(),
            bins.coverage.max(),
            *np.average(bins[means], 0, bins.windows),
        )
        for series, bins in curves.groupby(SERIES, sort=False)
    ]
    return pd.DataFrame(rows, columns=[*SERIES, "windows", "coverage", *means])
