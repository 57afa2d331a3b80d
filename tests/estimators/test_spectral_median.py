import numpy as np
import pytest

from synthetic import moving, noise, ppg, sine, still
from wearlab import estimate_hr
from wearlab.errors import InputError


def spectral_median(values, acc=None, **parameters):
    return estimate_hr(values, 100, acc, method="spectral_median", **parameters)


def test_a_stronger_motion_peak_is_discarded():
    values = sine(75) + 3 * sine(160)
    np.testing.assert_allclose(spectral_median(values, moving(160)).bpm, 75, atol=0.5)
    np.testing.assert_allclose(spectral_median(values, still()).bpm, 160, atol=0.5)


def test_one_hertz_also_discards_a_pulse_that_a_tenth_keeps():
    values, acc = sine(120) + 3 * sine(160), moving(160)
    assert set(spectral_median(values, acc).reason) == {"every peak is near the motion's"}
    np.testing.assert_allclose(spectral_median(values, acc, exclusion_hz=0.1).bpm, 120, atol=0.5)


def test_a_far_peak_gives_way_to_one_near_the_last_estimate():
    values = sine(70) + 2 * sine(150) * (np.arange(6000) > 3000)
    np.testing.assert_allclose(spectral_median(values).bpm, 70, atol=1)
    assert spectral_median(values, jump_bpm=200).bpm.iloc[-1] == pytest.approx(150, abs=1)


def test_a_third_repeat_takes_the_next_dominant_peak():
    bpm = spectral_median(sine(70.3) + 0.7 * sine(95), median_s=0).bpm
    np.testing.assert_allclose(bpm[:6], [70.3, 70.3, 95, 70.3, 70.3, 95], atol=0.5)


def test_a_steady_pulse_may_repeat_when_nothing_else_is_dominant():
    np.testing.assert_allclose(spectral_median(ppg(60), median_s=0).bpm, 60, atol=0.5)


def test_the_median_removes_lone_outliers():
    np.testing.assert_allclose(
        spectral_median(sine(70.3) + 0.7 * sine(95)).bpm[:-2], 70.3, atol=0.5
    )


@pytest.mark.parametrize("name", ["exclusion_hz", "jump_bpm", "median_s", "still_m_s2"])
def test_negative_settings_are_refused(name):
    with pytest.raises(InputError, match=name):
        spectral_median(ppg(), **{name: -1.0})


@pytest.mark.parametrize("bpm", [30.0, 61.3, 210.0])
def test_fft_peak_over_the_papers_window(bpm):
    values = np.column_stack((sine(bpm) + 5 * sine(12), 1000 * noise("white", 6000)))
    rows = estimate_hr(values, 100, method="fft_peak", window=40)
    np.testing.assert_allclose(rows.bpm, bpm, atol=0.2)
