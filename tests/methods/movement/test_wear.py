import numpy as np
import pytest

from wearlab import InputError
from wearlab.arrays import GRAVITY
from wearlab.methods.movement.intensity import enmo
from wearlab.methods.movement.wear import worn
from wearlab.methods.vital_signs.skin_temperature import skin_temperature

RATE = 8


def as_e4(acc_g):
    noise_g = np.random.default_rng(0).normal(0, 0.003, acc_g.shape)
    return (
        np.round(64 * (acc_g * [1.04, 0.97, 1.03] + [0.05, -0.03, 0.04] + noise_g)) / 64 * GRAVITY
    )


def test_enmo_survives_a_coarse_miscalibrated_sensor_and_gaps():
    poses_g = np.vstack([np.eye(3), -np.eye(3)]).repeat(20 * 32, axis=0)
    bouncing_g = np.outer(1 + 0.3 * np.sin(2 * np.pi * 2 * np.arange(640) / 32), [0, 0, 1])
    acc = as_e4(np.vstack([poses_g, bouncing_g]))
    acc[32:64], acc[64:96] = np.nan, 0
    found_mg = enmo(acc, 32)
    assert list(np.flatnonzero(np.isnan(found_mg))) == [1, 2]
    assert np.nanmean(found_mg[:120]) < 4
    assert found_mg[120:].mean() == pytest.approx(300 / np.pi, rel=0.05)


def test_without_gravity_enmo_is_its_mean_over_directions():
    shaken_g, up = np.random.default_rng(0).normal(0, 0.2, (2, 32_000, 3))
    with_gravity_g = np.linalg.norm(shaken_g + up / np.linalg.norm(up, axis=1)[:, None], axis=1)
    expected_mg = 1000 * (with_gravity_g - 1).clip(0).mean()
    assert enmo(shaken_g * GRAVITY, 32).mean() == pytest.approx(expected_mg, rel=0.03)


def test_impossible_temperatures_are_left_out():
    readings_c = np.full(100, 33.0)
    readings_c[[0, 10, 20, 30]], readings_c[80:] = [382, 0, 39, np.nan], 15
    left_out = np.flatnonzero(np.isnan(skin_temperature(readings_c, 1)))
    assert list(left_out) == [0, 10, 20, 30, *range(80, 100)]


@pytest.mark.parametrize(
    ("minutes", "temperature_c", "eda_us", "expected"),
    [
        (100, 34, 0.3, 1),  # asleep
        (100, 34, 0.02, 1),  # and dry
        (20, 28, None, 1),  # with an arm outside the covers
        (20, None, None, 1),
        (100, None, None, 0),
        (5, 22, 0, 0),  # on a table
        (20, 28, 0, 0),  # in a warm room
        (100, 33, 0, 0),  # on a charger
    ],
)
def test_a_still_sleeper_is_worn_and_a_band_on_a_table_is_not(
    minutes, temperature_c, eda_us, expected
):
    count, rng = minutes * 60 * RATE, np.random.default_rng(0)
    sensors = {"acc": (as_e4(np.tile([0, 0, 1.0], (count, 1))), RATE)}
    for name, value in (("temperature", temperature_c), ("eda", eda_us)):
        if value is not None:
            sensors[name] = value + rng.normal(0, 0.001, count), RATE
    assert (worn(**sensors) == expected).all()


def test_wear_without_acceleration_is_unknown_only_in_gaps():
    found = worn(temperature=(np.repeat([33, np.nan, 21], 5), 1 / 60))
    assert np.array_equal(found, np.repeat([1, np.nan, 0], 300), equal_nan=True)
    with pytest.raises(InputError):
        worn()


def lying(minutes, noise_g, pose=(0, 0, 1.0), seed=0):
    noise = np.random.default_rng(seed).normal(0, noise_g, (minutes * 60 * RATE, 3))
    return (np.array(pose) + noise) * GRAVITY


@pytest.mark.parametrize("noise_g", [0, 0.004, 0.012, (0.004, 0.004, 0.03)])
def test_a_device_at_its_noise_floor_is_not_worn(noise_g):
    """An axis may be noisier than 13 mg, as the rule needs only two."""
    moving = lying(30, 0.2, seed=1)
    found = worn(acc=(np.vstack([moving, lying(70, noise_g), moving]), RATE))
    assert np.array_equal(found, np.repeat([1, 0, 1], [1800, 4200, 1800]))


def test_a_sleeper_who_turns_over_in_a_moment_is_worn():
    poses = [(0, 0, 1), (0.7, 0.7, 0), (0, 0.6, 0.8), (1, 0, 0)]
    night = np.vstack([lying(45, 0.004, pose) for pose in poses])
    assert (worn(acc=(night, RATE)) == 1).all()


def test_a_knock_on_the_table_is_not_wear():
    acc = np.vstack([lying(65, 0.004), lying(1, 0.3)[: 5 * RATE], lying(65, 0.004)])
    assert (worn(acc=(acc, RATE)) == 0).all()
