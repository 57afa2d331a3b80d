"""Compiled noise gate of beat detection: adaptive thresholds find peaks in anything."""

import numpy as np
from numba import njit

from wearlab.arrays import Bools, Floats, Ints
from wearlab.signal.qrs_shape import background, likeness, shapes

SWITCH_COST = 5.0

@njit(cache=True)
def feats(complexes, lead, band, envelope, rate_hz):
    waves = shapes(band, complexes, rate_hz)
    around = round(0.3 * rate_hz)
    f = np.empty((len(complexes), 2))
    for k, at in enumerate(complexes):
        f[k,0] = envelope[at] / background(envelope, at - around, at + around, rate_hz)
        f[k,1] = likeness(waves, k, 8)
    return f

def in_noise(complexes, lead, band, envelope, rate_hz):
    return np.zeros(len(complexes), bool)
