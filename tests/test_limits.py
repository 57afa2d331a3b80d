import numpy as np
import pytest

import wearlab
from wearlab.signal.grid import regularise


def test_too_many_windows_or_samples_are_refused():
    with pytest.raises(wearlab.InputError, match="over the limit"):
        wearlab.estimate_hr(np.zeros(1000), 25, step=1e-9)
    with pytest.raises(wearlab.InputError, match="shorter trials"):
        regularise(np.arange(2.0), np.zeros((2, 1)), 100, 0, 365 * 86_400)


def test_a_method_declines_what_is_longer_than_it_declares():
    track = wearlab.estimate_hr(np.sin(np.arange(25 * 4000) / 3), 25, method="eemd_pca")
    assert set(track.reason) == {"longer than 3600 s"}
