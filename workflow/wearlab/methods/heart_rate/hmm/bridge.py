"""Carry the track across frames that hide the pulse, by how this wearer answers effort.

The review learns that from training's artefacts alone, and takes unfamiliar noise for a pulse.
"""

import numpy as np
from scipy.ndimage import uniform_filter1d

from wearlab.arrays import Floats
from wearlab.methods.heart_rate.hmm.candidates import RATES_BPM
from wearlab.methods.heart_rate.hmm.evidence import Evidence
from wearlab.methods.heart_rate.hmm.planes import SHAKING
from wearlab.methods.heart_rate.hmm.spectra import around
from wearlab.methods.heart_rate.hmm.wearer import Wearer

# Set by hand with errors on the scored real sets in view: docs/methods/spectral-hmm.md.
_PEAK_BPM, _REACH = 9, 3  # the width of a clear peak, and the frames to each side that it lasts
_EXERTING = 0.35, 0.55  # shaking, from gestures to a walk
_PULL, _DISTRUST = 1.5, 0.7
_LEAST_SD_BPM, _HALF_KNOWN_FRAMES, _TAILS = 6.0, 20, 3
_FIRST_FRAME_WEIGHT = 2.0


def bridged(scores: Floats, evidence: Evidence, wearer: Wearer) -> Floats:
    """Where the wearer moves and no rate stands out, scores count less and the line counts more."""
    causal, usable = evidence.causal, evidence.usable
    peak = _PEAK_BPM * uniform_filter1d(evidence.odds, _PEAK_BPM).max(axis=1)
    clear = around(peak, _REACH, causal, usable).clip(0, 1)
    shaking = around(evidence.states[:, SHAKING], _REACH, causal, usable)
    hidden = ((1 - clear**2) * np.interp(shaking, _EXERTING, (0, 1)))[:, None]
    frames = np.expm1(wearer.clear)[:, None]
    sd_bpm = np.hypot(wearer.sd_bpm, _LEAST_SD_BPM)[:, None]
    away = (RATES_BPM - wearer.expected_bpm[:, None]) / sd_bpm
    pull = _PULL * frames / (frames + _HALF_KNOWN_FRAMES) * np.log1p(away**2 / _TAILS)
    return scores * (1 - _DISTRUST * hidden) - hidden * pull


def started(scores: Floats, evidence: Evidence) -> Floats:
    """The review discounts frames since they overlap. A causal track's first one stands alone."""
    first = evidence.usable & ~np.r_[False, evidence.usable[:-1]] & evidence.causal
    return scores + _FIRST_FRAME_WEIGHT * first[:, None] * evidence.scores
