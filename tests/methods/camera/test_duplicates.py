import numpy as np
import pytest
from scipy.ndimage import gaussian_filter

from wearlab.datasets import throat_yoo
from wearlab.methods.camera.duplicates import duplicate_groups, fingerprint
from wearlab.methods.camera.photo import load_photograph, squared
from wearlab.methods.camera.throat import throat_colour, to_srgb
from wearlab.simulate.throat import mouth

pytest.importorskip("skimage")


def groups_of(pictures):
    return duplicate_groups(np.array(list(map(fingerprint, pictures))), np.arange(len(pictures)))


def test_a_resized_relit_turned_mirrored_or_trimmed_copy_joins_its_original():
    noise = np.random.default_rng(0).random((30, 90, 120, 3))
    pictures = list(gaussian_filter(noise, (0, 4, 4, 0)))
    a, b, c, d, e = pictures[:5]
    copies = [a[::2, ::2], b**1.3 * [1, 0.9, 0.7], np.rot90(c), d[:, ::-1], e[2:-2, 2:-2]]
    assert groups_of(pictures + copies).tolist() == [*range(30), *range(5)]


def test_pictures_that_are_alike_by_design_do_not_become_one_group():
    rng = np.random.default_rng(0)
    pictures = [to_srgb(mouth(rng, np.array([0.5, 0.17, 0.16]), 0, 0)) for _ in range(60)]
    groups = groups_of([*pictures, pictures[0]])
    assert groups[0] == groups[-1]
    assert np.bincount(groups).max() <= 15


def test_every_real_photograph_is_measured_and_those_that_correlate_share_a_group(public):
    files = [file for (file,) in throat_yoo.subjects().values()]
    pictures = [
        squared(load_photograph(path), 64) for path in map(public("throat-yoo").joinpath, files)
    ]
    assert np.isfinite(list(map(throat_colour, pictures))).all()
    grey = [(squared(picture, 24) @ [0.299, 0.587, 0.114]).ravel() for picture in pictures]
    first, second = np.nonzero(np.triu(np.corrcoef(grey), 1) > 0.95)
    groups = groups_of(pictures)
    assert len(first) >= 17
    assert (groups[first] == groups[second]).all()
    assert groups.max() > 300
