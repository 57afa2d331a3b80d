import numpy as np
import pytest

import wearlab
from wearlab.signal.blocks import listed_windows
from wearlab.signal.grid import regularise


def test_too_many_windows_or_samples_are_refused():
    with pytest.raises(wearlab.InputError, match="over the limit"):
        wearlab.estimate_hr(np.zeros(1000), 25, step=1e-9)
    with pytest.raises(wearlab.InputError, match="shorter trials"):
        regularise(np.arange(2.0), np.zeros((2, 1)), 100, 0, 365 * 86_400)


def test_a_year_is_within_the_limit_only_if_most_of_it_is_gap():
    year_s = 365 * 86_400
    daily_s = np.arange(0, year_s, 43_200)[:, None] + np.array([0, 60])
    assert len(listed_windows(lambda: daily_s, year_s, 8, 2)) < 100 * len(daily_s)
    with pytest.raises(wearlab.InputError, match="over the limit"):
        listed_windows(lambda: np.array([[0, year_s]]), year_s, 8, 2)


def test_a_method_declines_what_is_longer_than_it_declares():
    track = wearlab.estimate_hr(np.sin(np.arange(25 * 4000) / 3), 25, method="eemd_pca")
    assert set(track.reason) == {"longer than 3600 s"}
