import numpy as np
import pytest

from synthetic import ppg
from wearlab.methods.heart_rate.hmm.glitches import without_glitches

TIME_S = np.arange(240) / 30
SINE = np.sin(2 * np.pi * 1.2 * TIME_S)


@pytest.mark.parametrize("sign", [1, -1])
def test_spikes_and_a_jump_are_taken_out(sign):
    damaged = SINE.copy()
    damaged[7::30] += 5 * sign
    damaged[111:] -= 20 * sign
    np.testing.assert_allclose(without_glitches(damaged), SINE, atol=0.07)


@pytest.mark.parametrize(
    "clean",
    [SINE, ppg(45, 8, 30), ppg(200, 8, 30), TIME_S % 1, np.round(SINE), np.ones(240)],
    ids=["sine", "slow", "fast", "sawtooth", "three levels", "flat"],
)
def test_a_pulse_is_left_as_it_is(clean):
    np.testing.assert_array_equal(without_glitches(clean), clean)
