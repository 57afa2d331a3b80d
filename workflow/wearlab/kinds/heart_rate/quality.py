"""What a method's stated quality says about its error. Each recording weighs the same."""

import numpy as np
import pandas as pd

from wearlab.kinds.heart_rate.tables import RECORDING, SERIES
from wearlab.store.parquet import Table

# Lower edges. A calibrated method puts most windows near 1, so the bins narrow there.
EDGES = np.array([*np.arange(19) / 20, 0.925, 0.95, 0.97, 0.98, 0.99, 0.995, 0.998, 0.999])
UNRATED = -1.0  # the bin of windows without an estimate or without a quality
_WEIGHTED = "weight:float weighted_within_5:float weighted_quality:float weighted_error_bpm:float"

QUALITY = Table("quality", f"method device site quality_from:float windows:int {_WEIGHTED}")
QUALITY_CURVES = Table(
    "quality_curves",
    "method device site quality_from:float windows:int mean_quality:float within_5_bpm:float"
    " kept_windows:int coverage:float kept_mae_bpm:float weight:float",
)


def quality_counts(pairs: pd.DataFrame) -> pd.DataFrame:
    """Sums over the windows that have a reference, by bin of quality. Shards' sums add up."""
    pairs = pairs.dropna(subset=["reference_bpm"])
    error = (pairs.estimate_bpm - pairs.reference_bpm).abs()
    rated = error.notna() & pairs.quality.notna()
    bins = EDGES[np.searchsorted(EDGES, pairs.quality, side="right") - 1]
    weight = rated / pairs.assign(rated=rated).groupby(RECORDING).rated.transform("sum").clip(1)
    windows = pairs[SERIES].assign(
        quality_from=np.where(rated, bins, UNRATED),
        windows=1,
        weight=weight,
        weighted_within_5=weight * (rated & (error <= 5)),
        weighted_quality=weight * pairs.quality.where(rated, 0.0),
        weighted_error_bpm=weight * error.where(rated, 0.0),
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
                    mean_quality=rated.weighted_quality / rated.weight,
                    within_5_bpm=rated.weighted_within_5 / rated.weight,
                    kept_windows=kept,
                    coverage=kept / bins.windows.sum(),
                    kept_mae_bpm=rated.weighted_error_bpm.cumsum() / rated.weight.cumsum(),
                )
            )
    return QUALITY_CURVES.concat(parts)


def reliability(curves: pd.DataFrame, scores: pd.DataFrame) -> pd.DataFrame:
    """Expected calibration error: the mean over windows of their bin's gap from the diagonal."""
    gap = (curves.mean_quality - curves.within_5_bpm).abs()
    curves = curves.assign(calibration_error_pct=100 * gap, within_5_rated=curves.within_5_bpm)
    means = ["mean_quality", "calibration_error_pct", "within_5_rated"]
    rows = [
        (*series, bins.windows.sum(), bins.coverage.max(), *np.average(bins[means], 0, bins.weight))
        for series, bins in curves.groupby(SERIES, sort=False)
    ]
    table = pd.DataFrame(rows, columns=[*SERIES, "windows", "coverage", *means])
    table.insert(6, "within_5_bpm", table.merge(scores, "left", SERIES).within_5_bpm)
    return table
