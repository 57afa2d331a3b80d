"""Wiener filter and phase vocoder, online (Temko 2017). Departures: docs/methods/wfpv.md."""

import numpy as np

from wearlab.arrays import Floats
from wearlab.estimation.signals import Signals
from wearlab.estimators._wfpv_spectra import check_not_negative, cleaned_spectrogram, peak_share
from wearlab.signal.tracking import follow_peak

INFO = {
    "citation": "Temko, IEEE Trans. Biomed. Eng. 64(9), 2017, doi:10.1109/TBME.2017.2676243",
    "acc": "optional",
    "causal": True,
}


def estimate(
    signals: Signals,
    *,
    memory_s: float = 30.0,
    still_m_s2: float = 0.3,
    harmonic_weight: float = 1.0,
    search_bpm: float = 25.0,
    settle_s: float = 30.0,
    recover_s: float = 10.0,
) -> tuple[Floats, Floats]:
    """The rate and quality of each window, from that window and earlier ones only."""
    check_not_negative(search_bpm=search_bpm, settle_s=settle_s, recover_s=recover_s)
    spectra = cleaned_spectrogram(signals, memory_s, still_m_s2, harmonic_weight)
    path, bpm = follow_peak(
        spectra.cleaned,
        spectra.raw,
        spectra.bins_bpm,
        spectra.lags_s,
        spectra.usable,
        signals.step_s,
        float(search_bpm),
        float(settle_s),
        float(recover_s),
    )
    return np.clip(bpm, *signals.bpm_range), peak_share(spectra, path, signals.window_s)
