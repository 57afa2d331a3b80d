"""Wiener filter and phase vocoder, online (Temko 2017). Departures: docs/methods/wfpv.md."""

import numpy as np

from wearlab.arrays import Floats
from wearlab.estimation.signals import Signals
from wearlab.estimators._wfpv_moves import kernel, log_moves
from wearlab.estimators._wfpv_spectra import check_not_negative, cleaned_spectrogram, peak_share
from wearlab.signal.tracking import follow_peak
from wearlab.signal.viterbi import forward_scores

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
    moving_bpm: float = 70.0,
    wander_tilt: float = 2.0,
    level_motion_peaks: bool = True,
    search_bpm: float = 25.0,
    settle_s: float = 30.0,
    lost_margin: float = 5.0,
    guidance: float = 0.5,
    drift_bpm: float = 3.0,
) -> tuple[Floats, Floats]:
    """The rate and quality of each window, from that window and earlier ones only."""
    check_not_negative(
        search_bpm=search_bpm, settle_s=settle_s, lost_margin=lost_margin, guidance=guidance
    )
    spectra = cleaned_spectrogram(
        signals, memory_s, still_m_s2, harmonic_weight, moving_bpm, wander_tilt, level_motion_peaks
    )
    moves = log_moves(signals, kernel(signals, drift_bpm))
    scores = forward_scores(spectra.cleaned, spectra.usable, *moves)
    path, bpm = follow_peak(
        spectra.cleaned,
        scores,
        spectra.raw,
        spectra.bins_bpm,
        spectra.lags_s,
        spectra.usable,
        signals.step_s,
        float(search_bpm),
        float(settle_s),
        float(lost_margin),
        float(guidance),
    )
    return np.clip(bpm, *signals.bpm_range), peak_share(spectra, path, signals.window_s)
