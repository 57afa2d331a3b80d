import numpy as np
import pytest

import wearlab
from wearlab.kinds.rr_damage.study import damaged
from wearlab.methods.hrv.rr_kos import share_long

both = pytest.mark.parametrize("method", ["repair", "kos"])


def rhythm(count=300, seed=0):
    breathing = 0.03 * np.sin(2 * np.pi * 0.2 * np.arange(count))
    return 0.8 + breathing + np.random.default_rng(seed).normal(0, 0.008, count)


@pytest.mark.parametrize("damage", ["clean", "missed", "extra", "shifted", "mixed"])
def test_damaged_beats_come_back(damage):
    true = rhythm()
    rows = wearlab.clean_rr(np.diff(damaged(true, damage, 0.05, np.random.default_rng(1))))
    assert list(rows) == ["time_s", "rr_s", "edited"]
    np.testing.assert_allclose(rows.time_s, np.cumsum(true), atol=0.04)
    assert rows.edited.sum() <= (0 if damage == "clean" else 32)


@both
@pytest.mark.parametrize("seed", range(8))
def test_elapsed_time_and_the_input_are_kept(method, seed):
    rng = np.random.default_rng(seed)
    given = np.diff(damaged(rhythm(rng.integers(15, 200), seed), "mixed", 0.25, rng))
    given.flags.writeable = False
    rows = wearlab.clean_rr(given, method=method)
    assert (rows.rr_s > 0).all()
    assert rows.rr_s.sum() == pytest.approx(given.sum())
    np.testing.assert_allclose(rows.time_s, np.cumsum(rows.rr_s))


@both
def test_a_dropout_stays_a_gap(method):
    given = np.insert(rhythm(), 100, 30.0)
    rows = wearlab.clean_rr(given, method=method)
    (gap,) = np.flatnonzero(rows.rr_s.isna())
    assert rows.time_s[gap] - rows.time_s[gap - 1] == pytest.approx(30)
    assert rows.time_s.iloc[-1] == pytest.approx(given.sum())


@both
def test_beats_that_the_device_left_out_are_not_invented(method):
    true = rhythm()
    kept = np.delete(np.arange(300), [50, 52, 120, 121, *range(200, 230)])
    time_s = 1.7e9 + np.cumsum(true)[kept]
    rows = wearlab.clean_rr(true[kept], time_s=time_s, method=method)
    assert len(rows) == len(kept)
    assert rows.rr_s.sum() == pytest.approx(true[kept].sum())
    for before in np.flatnonzero(np.diff(kept) > 1):
        reopens_s = time_s[before + 1] - true[kept][before + 1]
        assert rows.time_s[before] == time_s[before]
        assert not rows.time_s.between(time_s[before], reopens_s, inclusive="right").any()


@pytest.mark.parametrize(
    ("given", "time_s", "message"),
    [
        (rhythm() * 1000, None, "milliseconds"),
        (rhythm(), np.cumsum(rhythm()) * 1000, "milliseconds"),
        (rhythm(), -np.arange(300), "backwards"),
        (rhythm(), [1, 2], "2 times"),
        (rhythm(4), None, "too short"),
        (np.zeros(99), None, "dead"),
        (np.full(99, np.nan), None, "dead"),
        (np.full(99, 0.8), None, "dead"),
    ],
)
def test_bad_input_gets_a_message(given, time_s, message):
    with pytest.raises(wearlab.InputError, match=message):
        wearlab.clean_rr(given, time_s=time_s)


def test_kos_shares_an_excess_with_the_nearest_neighbours_that_can_take_it():
    shared = share_long(np.array([0.8, 0.8, 0.8, 1.3, 0.8, 0.8, 0.8]), np.full(7, 0.92))
    np.testing.assert_allclose(shared, [0.8, 0.895, 0.895, 0.92, 0.895, 0.895, 0.8])
