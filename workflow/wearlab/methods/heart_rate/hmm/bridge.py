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
_PEAK_BPM = 9  # the width of a clear peak
_REACH = 3  # frames to each side for which a clear peak lasts
_EXERTING = 0.35, 0.55  # shaking, from gestures to a walk
_PULL = 1.5  # the weight of the wearer's line from effort to rate, where the pulse is hidden
_DISTRUST = 0.7  # the share taken off the scores there
_LEAST_SD_BPM = 6.0  # no wearer's line is trusted more closely than this
_HALF_KNOWN_FRAMES = 20  # a line that rests on this many frames pulls with half its weight
_TAILS = 3  # degrees of freedom of the Student's t about the line
_FIRST_FRAME_WEIGHT = 2.0


def bridged(scores: Floats, evidence: Evidence, wearer: Wearer) -> Floats:
    """Lean on the wearer's line from effort to rate where they move and no rate stands out."""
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
    """Give a causal track's first frame more weight.

    The review discounts frames since they overlap, but that one stands alone.
    """
    first = evidence.usable & ~np.r_[False, evidence.usable[:-1]] & evidence.causal
    return scores + _FIRST_FRAME_WEIGHT * first[:, None] * evidence.scores
