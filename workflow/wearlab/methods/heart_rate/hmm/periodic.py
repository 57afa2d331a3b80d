"""A hint for the review: what repeats exactly while nothing moves is the pulse.

The scorer has learned to find a faint pulse beside a loud stride. Left alone, it now and then
finds one in the side lobes of a very steady pulse.
"""

import numpy as np

from wearlab.arrays import Floats
from wearlab.methods.heart_rate.hmm.candidates import RATES_BPM
from wearlab.methods.heart_rate.hmm.frames import FRAME_S
from wearlab.methods.heart_rate.hmm.planes import NAMES, SHAKING, Planes
from wearlab.methods.heart_rate.hmm.spectra import BINS

# Set by hand with errors on the scored real sets in view: docs/methods/spectral-hmm.md.
_FAINT = 0.6  # of the highest peak; a slow pulse can be this low beside its own harmonic
_LEAST_HEIGHT = 0.02
_CORRELATION = 0.7, 0.9  # where the rule starts to count, and where it counts in full
_MOVING = 0.12  # shaking of about 0.08 m/s²
_BINS = np.arange(RATES_BPM[0], BINS)
# From power to the autocorrelation one beat later, allowing for the part of a frame that is lost.
_ONE_BEAT = np.cos(2 * np.pi * _BINS[:, None] / RATES_BPM) / (1 - 60 / RATES_BPM / FRAME_S)


def faintness(planes: Planes) -> Floats:
    """Return how faint each rate is in a still and periodic frame: (frames, rates), from 0 to 1."""
    raw = planes.spectra[:, NAMES.index("raw"), _BINS[0] :].astype(float)
    power = raw**2
    correlation = (power @ _ONE_BEAT).max(axis=1) / (power.sum(axis=1) + 1e-12)
    periodic = np.interp(correlation, _CORRELATION, (0, 1))
    still = np.interp(planes.states[:, SHAKING], (0, _MOVING), (1, 0))
    heights = raw[:, : len(RATES_BPM)]
    heights = heights / (_FAINT * heights.max(axis=1, keepdims=True) + 1e-12)
    faint = np.log(heights.clip(_LEAST_HEIGHT, 1)) / np.log(_LEAST_HEIGHT)
    return ((periodic * still)[:, None] * faint).astype(np.float32)
