from functools import cache

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import cdist

import wearlab
from companion_study import run_study, shard_of
from wearlab.cohort import Attribute, Signal, Trial
from wearlab.datasets import mrclam, victoria_park
from wearlab.kinds.robot.logs import study
from wearlab.kinds.robot.logs.tables import ERRORS, RUNS
from wearlab.methods.robot.scores import XY, map_score, path_score
from wearlab.store.tables import EXCLUSIONS
from wearlab.stream import timed

TIME_S = np.arange(1300) / 10
PLACES = np.array([2 - 1j, 5 + 2j, 3 + 7j, -2 + 7j, -5 + 3j, -3 - 1j, 1 + 3j, -1 + 4j])
PLAIN = {"odometry_bias": (0, 1, 0), "particles": 30}


@cache
def world(offset=0j, noise=1.0):
    """Two laps of a circle. The sensor's true path, then its log, whose turns are 5% too great."""
    rng = np.random.default_rng(0)
    facing = np.exp(0.1j * TIME_S)
    path = 3j * (1 - facing) + offset * (facing - 1)
    turn = 0.1 + noise * rng.normal(0.005, 0.02, len(TIME_S))
    odometry = pd.DataFrame({"time_s": TIME_S, "speed_m_s": 0.3, "turn_rad_s": turn})
    seen = ((PLACES - path[:, None]) / facing[:, None])[::5]
    scans, landmark = np.nonzero(abs(seen) < 4)
    seen, errors = seen[scans, landmark], noise * rng.normal(size=(2, len(scans)))
    sightings = {
        "time_s": TIME_S[::5][scans],
        "range_m": abs(seen) + 0.05 * errors[0],
        "bearing_rad": np.angle(seen) + 0.01 * errors[1],
        "landmark": landmark,
    }
    return path, odometry, pd.DataFrame(sightings)


def points(table):
    return table[XY].to_numpy() @ [1, 1j]


def misfit(found, true):
    """The worst error of a distance between two points, which needs no alignment."""
    return np.abs(abs(found - found[:, None]) - abs(true - true[:, None])).max()


def test_exact_logs_give_the_sensors_true_path_and_the_true_map():
    path, odometry, sightings = world(0.5 + 0.2j, 0.0)
    result = wearlab.slam(odometry, sightings, sensor_offset_m=(0.5, 0.2), **PLAIN)
    assert list(result.path) == ["time_s", "x_m", "y_m", "heading_rad"]
    assert list(result.landmarks) == ["landmark", "x_m", "y_m"]
    assert_allclose(points(result.path), path, atol=1e-3)
    assert_allclose(np.exp(1j * result.path.heading_rad), np.exp(0.1j * TIME_S), atol=1e-3)
    assert_allclose(points(result.landmarks), PLACES, atol=1e-3)


@pytest.mark.parametrize(("method", "limit_m"), [("smoothed", 0.12), ("fastslam", 0.3)])
@pytest.mark.parametrize("named", [1.0, 0.5, 0.0])
def test_a_known_world_with_all_some_or_no_identities(method, limit_m, named):
    path, odometry, sightings = world()
    landmark = sightings.landmark.where(np.random.default_rng(1).random(len(sightings)) < named)
    given = sightings.assign(landmark=landmark).dropna(axis=1, how="all")
    result = wearlab.slam(odometry, given, method=method, **PLAIN)
    found = points(result.landmarks)
    nearest = cdist(PLACES[:, None].view(float), found[:, None].view(float)).argmin(axis=1)
    assert len(found) == len(PLACES)
    assert not named or result.landmarks.landmark[nearest].tolist() == list(range(8))
    assert misfit(found[nearest], PLACES) < limit_m
    assert misfit(points(result.path)[::10], path[::10]) < 2 * limit_m
    reckoned = wearlab.slam(odometry, given[:0], **PLAIN)
    assert misfit(points(reckoned.path)[::10], path[::10]) > 1


def test_misread_identities_spoil_only_the_published_method():
    _, odometry, sightings = world()
    wrong = sightings.assign(landmark=(sightings.landmark + 3 * (sightings.index % 25 == 0)) % 8)
    ours, published = (
        misfit(points(wearlab.slam(odometry, wrong, method=method, **PLAIN).landmarks), PLACES)
        for method in ("smoothed", "fastslam")
    )
    assert ours < 0.12 < 0.5 < published


def test_a_seed_repeats_whatever_the_rows_order_gaps_repeats_and_names():
    _, odometry, sightings = world()
    untidy = pd.concat([sightings, sightings, sightings[:5].assign(range_m=np.nan)])
    untidy["landmark"] = untidy.landmark.map("tube {}".format)
    first, again, other = (
        wearlab.slam(*log, seed=seed, method="fastslam", **PLAIN)
        for log, seed in [
            ((odometry, sightings), 1),
            ((odometry[::-1], untidy), 1),
            ((odometry, sightings), 2),
        ]
    )
    assert first.path.equals(again.path)
    assert not first.path.equals(other.path)
    assert again.landmarks.landmark.tolist() == [f"tube {n}" for n in range(8)]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"odometry": 3}, "not a table"),
        ({"odometry": world()[1][:1]}, "fewer than two"),
        ({"odometry": world()[1].drop(columns="speed_m_s")}, "speed_m_s"),
        ({"odometry": world()[1].assign(time_s=pd.Timestamp(0))}, "dates"),
        ({"sightings": world()[2].assign(range_m="far")}, "range_m"),
        ({"sightings": world()[2].assign(range_m=-1)}, "above zero"),
        ({"sightings": world()[2].assign(bearing_rad=45)}, "degrees"),
        ({"sightings": world()[2].assign(time_s=1e9)}, "one clock"),
        ({"particles": 0}, "particles"),
        ({"seed": 0.5}, "seed"),
        ({"method": "fast_slam"}, "fastslam"),
        ({"range_model": "deep"}, "range_model"),
        ({"motion_noise": (1, 1)}, "3 numbers"),
        ({"sighting_noise": (0, 0, 1)}, "zero"),
    ],
)
def test_bad_input_is_named(change, cause):
    with pytest.raises(wearlab.InputError, match=cause):
        wearlab.slam(**{"odometry": world()[1], "sightings": world()[2]} | change)


def test_scores_forgive_a_rotation_and_a_shift_but_no_change_of_size():
    def table(corners):
        return pd.DataFrame({"x_m": corners.real, "y_m": corners.imag}).assign(
            time_s=range(4), landmark=range(4)
        )

    true = 1j ** np.arange(4)
    found, truth = table(1.25 * true * np.exp(2j) + 7), table(true)
    assert path_score(found, truth)["path_rmse_m"] == pytest.approx(0.25)
    assert map_score(found, truth, True)["landmark_rmse_m"] == pytest.approx(0.25)
    assert map_score(found[:3], truth, True)["landmark_coverage"] == 0.75


def test_a_study_scores_each_method_and_lists_a_bad_log(tmp_path):
    path, odometry, sightings = world()
    pose = pd.DataFrame({"time_s": TIME_S, "x_m": path.real, "y_m": path.imag})

    def load(subject):
        for kind, rows in {"odometry": odometry, "sightings": sightings, "pose": pose}.items():
            stream = timed(kind, rows.time_s, rows.to_numpy()[:, 1:], tuple(rows)[1:])
            yield Signal("1", kind, "robot", stream)
        yield Trial("1", "drive", "drive", 0.0, 130.0)
        yield Attribute("particles", subject)
        yield Attribute("odometry_bias", "0 1 0")

    tables = run_study(study, load, ["20"], tmp_path / "good", {"seed": 4, "seeds": 2})
    errors, runs = tables[ERRORS], tables[RUNS].set_index(["method", "seed"])
    last = wearlab.slam(odometry, sightings, seed=5, particles=20, odometry_bias=(0, 1, 0))
    assert runs.path_rmse_m["smoothed", 5] == pytest.approx(
        path_score(last.path, pose)["path_rmse_m"]
    )
    overall = errors[errors.trial == "all"].set_index("method")
    assert overall.seeds.to_dict() == {"smoothed": 2, "fastslam": 2, "dead_reckoning": 1}
    assert overall.path_rmse_m.is_monotonic_increasing
    left_out = study.measure(shard_of(load, ["many"], tmp_path / "bad"), {"seeds": 1})[EXCLUSIONS]
    assert left_out.reason.tolist() == ["particles is 'many'. Give a whole number, 1 or more."]


def log_of(items):
    streams = [item.stream for item in items if isinstance(item, Signal)]
    return {
        s.kind: pd.DataFrame(s.values, columns=s.channels).assign(time_s=s.time) for s in streams
    }


def test_mrclam_at_the_defaults(public):
    for seed, robot in enumerate(mrclam.subjects()):
        log = log_of(mrclam.load(public("mrclam"), robot))
        result = wearlab.slam(log["odometry"], log["sightings"], seed=seed)
        score = path_score(result.path, log["pose"])
        score |= map_score(result.landmarks, log["landmarks"], True)
        assert score["path_rmse_m"] <= 0.20
        assert score["landmark_rmse_m"] <= 0.13
        assert min(score["coverage"], score["landmark_coverage"]) > 0.95


def test_victoria_park_without_identities(public):
    log = log_of(victoria_park.load(public("victoria-park"), "vehicle"))
    vehicle = {name: study.keyword(name, text) for name, text in victoria_park.VEHICLE.items()}
    result = wearlab.slam(log["odometry"], log["sightings"], **vehicle)
    score = path_score(result.path, log["pose"])
    assert "landmark" not in log["sightings"]
    assert score["path_rmse_m"] < 4
    assert score["coverage"] > 0.99
