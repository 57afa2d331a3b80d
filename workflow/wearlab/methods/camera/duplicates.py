"""Photographs that nearly repeat each other, though resized, relit, turned or mirrored."""

from itertools import product

import numpy as np

from wearlab.arrays import Floats, Ints
from wearlab.methods.camera.photo import squared

_SIDE = 32  # pixels that a photograph is shrunk to
_FREQUENCIES = 12  # the slowest cosines in each direction, whose signs are the fingerprint
_BITS_A_WORD = 24  # so that single precision holds a word exactly
FINGERPRINT = tuple(f"fingerprint{n + 1}" for n in range(_FREQUENCIES**2 // _BITS_A_WORD))
_PLACES = 2 ** np.arange(_BITS_A_WORD)
_LUMA = (0.299, 0.587, 0.114)  # ITU-R BT.601
# Weighted shares of bits that differ. Set on throat-yoo, where unrelated pairs are near 0.4.
_NEAR = 0.2  # photographs further apart are never grouped
_SAME = 0.02  # and those as close as this always are
_ALIKE_QUANTILE = 0.1  # of the distances between subjects' photographs
_CLOSER = 0.6  # duplicates are closer than this share of that quantile
_LARGEST_SHARE = 0.25  # of the subjects; the limit is tightened until no group is larger


def fingerprint(rgb: Floats) -> Floats:
    """A perceptual hash: the signs of the grey picture's lowest cosine frequencies, in words."""
    from scipy.fft import dctn

    signs = dctn(squared(rgb, _SIDE) @ _LUMA)[:_FREQUENCIES, :_FREQUENCIES] > 0
    return (signs.reshape(-1, _BITS_A_WORD) @ _PLACES).astype(float)


def duplicate_groups(fingerprints: Floats, owners: Ints) -> Ints:
    """A group for each owner, shared with all whom a chain of near-duplicates links to them.

    Where a rig makes all pictures alike, a pair must be far closer than other pairs, and the limit
    falls further until no chain takes in much of the cohort.
    """
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    apart, count = _distances(fingerprints), owners.max() + 1
    limit = min(_NEAR, _CLOSER * np.quantile(apart[owners[:, None] != owners], _ALIKE_QUANTILE))
    while True:
        first, second = (owners[each] for each in np.nonzero(apart <= max(limit, _SAME)))
        links = coo_array((np.ones(len(first)), (first, second)), shape=(count, count))
        groups = connected_components(links, directed=False)[1]
        if limit <= _SAME or np.bincount(groups).max() <= max(2, _LARGEST_SHARE * count):
            return groups
        limit -= _SAME


def _distances(fingerprints: Floats) -> Floats:
    """Return the least over the eight orientations.

    Low frequencies, which are steadier, weigh more.
    """
    bits = fingerprints.astype(int)[..., None] & _PLACES > 0
    signs = np.where(bits, 1.0, -1.0).reshape(-1, _FREQUENCIES, _FREQUENCIES)
    down, across = np.indices(signs.shape[1:])
    weights = (down + across > 0) / np.hypot(down, across).clip(1)
    weighted = (signs * weights / weights.sum()).reshape(len(signs), -1)
    agreement = np.full((len(signs), len(signs)), -1.0)
    for turned, flip, mirror in product((signs, signs.transpose(0, 2, 1)), (1, -1), (1, -1)):
        other = (turned * flip**down * mirror**across).reshape(len(signs), -1)
        np.maximum(agreement, weighted @ other.T, out=agreement)
    return ((1 - agreement) / 2).round(9)
