"""An even grid smooths noise, which must not make it pass for a pulse."""

import numpy as np
import pytest

from wearlab.signal.grid import regularise, sampling_rate
from wearlab.signal.triage import decline_reasons

EVEN_S = np.arange(25 * 240) / 25
RANDOM = np.random.default_rng(0)
WHITE = RANDOM.normal(size=len(EVEN_S))
STAMPS_S = {
    "half a sample late": EVEN_S + 0.02,
    "slipping": EVEN_S + 0.002 * (np.arange(len(EVEN_S)) // 30),
    "jittery": np.sort(EVEN_S + RANDOM.normal(0, 0.04, len(EVEN_S))),
}


def share_kept(stamps_s, values):
    rate_hz = sampling_rate(stamps_s)
    ppg = regularise(stamps_s, values[:, None], rate_hz, 0, 239)
    return np.mean(decline_reasons(ppg, rate_hz, np.arange(0, 230, 2.0), 8, causal=False) == "")


@pytest.mark.parametrize("stamps", STAMPS_S)
def test_noise_is_declined_and_a_pulse_in_it_is_kept(stamps):
    assert share_kept(STAMPS_S[stamps], WHITE) == 0
    assert share_kept(STAMPS_S[stamps], WHITE.cumsum()) == 0
    assert share_kept(STAMPS_S[stamps], WHITE + 2 * np.sin(2 * np.pi * 1.1 * EVEN_S)) > 0.95
