import numpy as np
import pytest
from scipy.signal import welch

from wearlab.signal.decomposition.modes import spectrum


@pytest.mark.parametrize("shape", [(101,), (3, 2000), (2, 70_000)])
@pytest.mark.parametrize(("rate_hz", "segment_s"), [(25, 30), (24.9, 10), (4, 400), (1.35, 600)])
def test_the_spectrum_is_scipys_welch(shape, rate_hz, segment_s):
    rows = 3 + np.random.default_rng(0).normal(size=shape)
    frequencies_hz, power = spectrum(rows, rate_hz, segment_s)
    length = min(shape[-1], round(segment_s * rate_hz))
    _, expected = welch(rows, rate_hz, nperseg=length, nfft=round(rate_hz / frequencies_hz[1]))
    np.testing.assert_allclose(power, expected, atol=1e-12)
