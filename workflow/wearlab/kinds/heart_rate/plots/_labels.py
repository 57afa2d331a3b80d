"""Whose each method is, since a figure travels without its caption."""

import pandas as pd

_OURS = (
    "wfpv wfpv_viterbi wfpv_60_180 wfpv_viterbi_60_180 eemd_pca fft_peak pan_tompkins"
    " spectral_median spectral_median_narrow"
)
_LABELS = {name: f"{name} (our version)" for name in _OURS.split()} | {
    name: f"{name} (as published)" for name in ("wfpv_replication", "wfpv_viterbi_replication")
}


def attributed(rows: pd.DataFrame) -> pd.DataFrame:
    """With every method that bears a paper's name marked as published or as our version."""
    return rows.assign(method=rows.method.replace(_LABELS))
