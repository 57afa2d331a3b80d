import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d
from scipy.spatial.transform import Rotation

from wearlab.methods.clocks.alignment import BEATS, NoMatchError, match, match_movement
from wearlab.methods.clocks.traces import beat_pattern, movement
from wearlab.signal.clock import Clock

START_S = 1.7e9


def heart(seed, beats=2500):
    rng = np.random.default_rng(seed)
    beat = np.arange(beats)
    breathing = np.sin(np.cumsum(rng.normal(1.3, 0.1, beats)))
    rr_s = 0.8 + 0.15 * np.sin(beat / 200) + 0.02 * breathing + rng.normal(0, 0.02, beats)
    return START_S + np.cumsum(rr_s), rr_s


def body(seed, seconds=900):
    """Bouts of movement, at 100 Hz."""
    rng = np.random.default_rng(seed)
    bouts = np.repeat(rng.choice([0, 1, 4], seconds // 5), 500)
    shaking = 3 * gaussian_filter1d(rng.normal(size=(len(bouts), 3)), 4, axis=0)
    return START_S + np.arange(len(bouts)) / 100, shaking * bouts[:, None] + [0, 0, 9.81]


def worst_error_s(found, truth, session_s):
    return np.abs(found.clock.to_session(truth.to_device(session_s)) - session_s).max()


@pytest.mark.parametrize(
    ("offset_s", "drift_ppm"), [(3.3, 0), (-32401.7, 80), (START_S, 0), (7.0, -400)]
)
def test_intervals_give_the_clock_despite_missing_and_bad_beats(offset_s, drift_ppm):
    time_s, rr_s = heart(0)
    rng = np.random.default_rng(1)
    kept = np.repeat(rng.random(250) < 0.5, 10)
    seen_s = np.round(rr_s * 64) / 64 * np.where(rng.random(2500) < 0.05, 2, 1)
    truth = Clock(offset_s, drift_ppm, START_S - offset_s)
    moving = beat_pattern(truth.to_device(time_s)[kept], seen_s[kept])
    found = match(moving, beat_pattern(time_s, rr_s), BEATS)
    assert worst_error_s(found, truth, time_s) < min(0.15, found.uncertainty_s)


@pytest.mark.parametrize(("offset_s", "drift_ppm"), [(-2.37, 0), (18000.4, 150)])
def test_acceleration_gives_the_clock_of_a_turned_slower_sensor(offset_s, drift_ppm):
    time_s, acc = body(0)
    truth = Clock(offset_s, drift_ppm, START_S - offset_s)
    turned = Rotation.from_rotvec([1, 2, 0.5]).apply(acc)[5000::3]
    turned += np.random.default_rng(1).normal(0, 0.03, turned.shape)
    moving = movement(truth.to_device(time_s)[5000::3], turned)
    found = match_movement(moving, movement(time_s, acc))
    assert worst_error_s(found, truth, time_s) < 0.05


def test_a_short_overlap_has_no_drift():
    time_s, rr_s = heart(0)
    moving = beat_pattern(time_s[900:1100] - 50, rr_s[900:1100])
    found = match(moving, beat_pattern(time_s, rr_s), BEATS)
    assert (found.clock.offset_s, found.clock.drift_ppm) == (pytest.approx(50, abs=0.1), 0)


def test_a_clock_that_jumps_has_that_much_uncertainty():
    time_s, rr_s = heart(0)
    moving = beat_pattern(time_s + 4 * (np.arange(2500) > 2000), rr_s)
    found = match(moving, beat_pattern(time_s, rr_s), BEATS)
    assert found.clock.offset_s == pytest.approx(0, abs=0.1)
    assert found.uncertainty_s == pytest.approx(4, abs=0.2)


def test_a_stray_stamp_is_ignored():
    time_s, rr_s = heart(0)
    moving = beat_pattern(np.append(0.0, time_s[1:] - 50), rr_s)
    found = match(moving, beat_pattern(time_s, rr_s), BEATS)
    assert worst_error_s(found, Clock(50), time_s) < 0.1


@pytest.mark.parametrize("seed", range(1, 9))
def test_unrelated_people_are_refused(seed):
    with pytest.raises(NoMatchError):
        match(beat_pattern(*heart(seed)), beat_pattern(*heart(0)), BEATS)
    with pytest.raises(NoMatchError):
        match_movement(movement(*body(seed, 300)), movement(*body(0, 300)))


def test_constant_and_still_signals_are_refused():
    paced = beat_pattern(np.arange(900.0), np.ones(900))
    with pytest.raises(NoMatchError, match="still or constant"):
        match(paced, paced, BEATS)
    time_s = np.arange(15000) / 50
    noise = np.random.default_rng(0).normal([0, 0, 9.81], 0.02, (2, 15000, 3))
    with pytest.raises(NoMatchError):
        match_movement(movement(time_s, noise[0]), movement(time_s, noise[1]))


@pytest.mark.parametrize("part", [slice(5000, 20000), slice(None)])
def test_a_metronome_is_refused(part):
    time_s = np.arange(30000) / 50
    acc = np.outer(9.81 + 3 * np.sin(2 * np.pi * 1.7 * time_s) * (time_s % 20 < 10), [0, 0, 1])
    noise = np.random.default_rng(0).normal(0, 0.05, (2, 30000, 3))
    moving = movement(time_s[part], (acc + noise[0])[part])
    with pytest.raises(NoMatchError, match="repeat"):
        match_movement(moving, movement(time_s, acc + noise[1]))
