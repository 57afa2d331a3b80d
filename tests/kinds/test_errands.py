from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose

from companion_study import run_study, shard_of
from wearlab.cohort import Signal, Trial
from wearlab.datasets import movingai
from wearlab.kinds.robot import KIND, errands, study
from wearlab.kinds.robot.errands import errand
from wearlab.kinds.robot.errands.study import ENDS, OUTCOMES, SCORES
from wearlab.kinds.robot.routes.study import SCORES as ROUTE_SCORES
from wearlab.methods.robot.grid import Grid
from wearlab.methods.robot.navigation import Localiser
from wearlab.methods.robot.route import Planner
from wearlab.readers.ros_map import map_streams
from wearlab.simulate.parts import robot as _robot
from wearlab.store.tables import EXCLUSIONS

ROOM = np.ones((50, 70), bool)
ROOM[:30, 33:37] = False  # a wall to drive round
GRID = Grid(ROOM, 0.1)


def loader(free):
    def load(_):
        yield from (Signal("1", "map", "floor", s) for s in map_streams(1.0 - free, 0.1, (5, 5, 1)))
        yield Trial("1", "01", "errands", 0.0, 1.0)

    return load


def round_the_wall():
    route = Planner(GRID, 0.3, 0.7).route(1.5 + 1j, 5.5 + 1.8j).points
    return errand.Errand(route, 3.0, 5.5 + 1j, 0)


@pytest.fixture
def no_visit(monkeypatch):
    monkeypatch.setattr(errand, "_visit", lambda *_: {"outcome": "pulse_read"})


def test_every_route_of_a_benchmark_is_scored(public, tmp_path):
    def load(name):
        return movingai.load(public("movingai"), name)

    tables = run_study(study, load, ["arena"], tmp_path, {"dataset": "movingai", "seeds": 1})
    assert tables[ROUTE_SCORES][["problems", "matched"]].to_numpy().tolist() == [[160, 160]]
    assert tables[ENDS].empty


def test_a_study_is_marked_simulated_exactly_when_it_drives_errands():
    for settings in ({"dataset": "willow-ros-map"}, {"dataset": "mine", "errands": 2}):
        assert KIND.simulates(settings)
        assert "arrivals" in [spec.name for spec in KIND.outputs(settings)]
    assert not KIND.simulates({"dataset": "mine"})
    assert "arrivals" not in [spec.name for spec in KIND.outputs({"dataset": "mine"})]


def test_each_errand_ends_in_one_way(tmp_path, no_visit):
    tables = run_study(study, loader(ROOM), ["room"], tmp_path, {"dataset": "mine", "errands": 2})
    assert tables[OUTCOMES][errands.OUTCOMES].sum(axis=1).tolist() == [2, 2, 2]
    assert tables[SCORES].arrived.tolist() == tables[OUTCOMES].pulse_read.tolist()
    settings = {"dataset": "mine", "errands": 1, "seed": 1}
    later = run_study(study, loader(ROOM), ["room"], tmp_path / "later", settings)[ENDS]
    assert later.route_m.tolist() == tables[ENDS].query("errand == 2").route_m.tolist()


@pytest.mark.parametrize(
    ("free", "settings", "reason"),
    [(ROOM, {}, "Set `errands`"), *((ROOM[:n, :n], {"errands": 1}, "no room") for n in (2, 20))],
)
def test_a_map_without_an_errand_is_listed(free, settings, reason, tmp_path):
    shard = shard_of(loader(free), ["room"], tmp_path)
    tables = study.measure(shard, {"dataset": "mine"} | settings)
    assert reason in tables[EXCLUSIONS].reason.item()


def test_with_exact_wheels_dead_reckoning_arrives(monkeypatch, no_visit):
    for name in ("_DISTANCE_SD", "_DRIFT_SD", "_TURN_SD"):
        monkeypatch.setattr(_robot, name, 0.0)
    end, *_ = errand.run(GRID, round_the_wall(), errands.DEAD_RECKONING)
    assert end["arrived"] and end["from_goal_m"] < 0.1 and end["pose_error_m"] < 1e-9


def test_it_steers_by_its_belief_and_collides_in_truth(monkeypatch):
    def misplaced(grid, place, heading_rad, seed):
        return Localiser(grid, place, heading_rad + 1.0, seed)

    monkeypatch.setattr(errand, "Localiser", misplaced)
    end, path, _ = errand.run(GRID, round_the_wall(), errands.DEAD_RECKONING)
    assert end["outcome"] == "collided"
    assert GRID.clearance_m[GRID.cells(path[-1])] < _robot.RADIUS_M + 0.08


def test_the_map_that_it_makes_lies_on_the_true_one(no_visit):
    end, _, walls = errand.run(GRID, round_the_wall(), errands.FLOOR_PLAN)
    assert end["landmarks"] >= 2 and end["landmark_rmse_m"] < 0.3
    outline = np.concatenate(
        [
            np.linspace(*side, 200)
            for side in pairwise([0, 3.3, 3.3 + 3j, 3.7 + 3j, 3.7, 7, 7 + 5j, 5j, 0])
        ]
    )
    assert np.median(abs(walls[:, None] - outline).min(axis=1)) < 0.15


def test_a_collision_is_a_disc_that_touches_a_wall_or_leaves_the_map():
    body = _robot.Body(ROOM, 0.1, (0j, 0.0), 20j, 0)
    for x, y in np.random.default_rng(0).uniform(-1, [8, 6], (2000, 2)):
        body.place = complex(x, y)
        to_wall_m = np.hypot(max(abs(x - 3.5) - 0.2, 0), max(y - 3, 0))
        assert body.collided == (min(x, y, 7 - x, 5 - y, to_wall_m) < _robot.RADIUS_M)


def test_the_whole_errand_reads_the_pulse():
    pytest.importorskip("av"), pytest.importorskip("skimage")
    end, *_ = errand.run(GRID, round_the_wall(), errands.FLOOR_PLAN)
    assert end["outcome"] == "pulse_read"
    assert abs(end["bpm"] - end["reference_bpm"]) < 2


@pytest.mark.parametrize(
    ("person", "found"), [(1.8 + 1j, True), (2.6 + 3.5j, False), (3.8 + 1j, False)]
)
def test_a_face_is_found_behind_but_not_far_off_or_through_a_wall(person, found):
    pytest.importorskip("skimage")
    body = _robot.Body(ROOM, 0.1, (2.6 + 1j if person.real < 3 else 3 + 1j, 0.0), person, 0)
    portraits = errand.face.render(np.random.default_rng(0), np.full(18, 70.0), "medium", "still")
    assert errand._find_face(body, list(portraits)) == found
    if found:
        assert abs(np.angle((person - body.place) * np.exp(-1j * body.heading_rad))) < 0.15


def test_the_depth_camera_measures_the_wall():
    body = _robot.Body(ROOM, 0.1, (1 + 1.5j, 0.0), 6 + 4j, 0)
    range_m, bearing_rad = np.concatenate([body.depths() for _ in range(100)], axis=1)
    assert_allclose(np.mean(range_m * np.cos(bearing_rad)), 2.3, atol=0.05)
