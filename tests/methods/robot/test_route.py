import numpy as np
import pytest
from numpy.testing import assert_allclose

from wearlab.datasets import movingai
from wearlab.methods.robot.grid import Grid
from wearlab.methods.robot.route import Planner


def drawn(*rows):
    return Grid(np.array([[cell == "." for cell in row] for row in rows[::-1]]))


def distance_to_blocked(grid, points):
    """By brute force, to every blocked square."""
    rows, columns = np.nonzero(~np.pad(grid.free, 1))
    away = (points[:, None] - grid.centres(rows - 1, columns - 1)) * np.exp(-1j * grid.yaw_rad)
    x, y = (np.maximum(np.abs(part) - grid.cell_m / 2, 0) for part in (away.real, away.imag))
    return np.hypot(x, y).min(axis=1)


@pytest.mark.parametrize(("name", "every"), [("arena", 1), ("Berlin_0_256", 31)])
def test_lengths_are_the_benchmarks(name, every, public):
    *signals, _ = movingai.load(public("movingai"), name)
    cells, _, ends, lengths = (signal.stream.values for signal in signals)
    planner = Planner(Grid(cells == 0))
    found = [planner.route(complex(*row[:2]), complex(*row[2:])).length_m for row in ends[::every]]
    assert_allclose(found, lengths[::every, 0], atol=1e-4, rtol=0)


@pytest.mark.parametrize("margin_m", [0.0, 0.3])
@pytest.mark.parametrize("seed", range(4))
def test_clearance_holds_all_along_a_route(seed, margin_m):
    rng = np.random.default_rng(seed)
    grid = Grid(rng.random((30, 40)) > 0.02, 0.1, 3 - 2j, 0.4)
    centres = grid.centres(*np.indices(grid.free.shape)).ravel()
    assert_allclose(grid.clearance_m.ravel(), distance_to_blocked(grid, centres), atol=1e-9)
    planner = Planner(grid, 0.18, margin_m)
    start, goal = planner.places[planner.regions == np.bincount(planner.regions).argmax()][[0, -1]]
    points = planner.route(start, goal).points
    assert (points[0], points[-1]) == (start, goal)
    between = np.linspace(points[:-1], points[1:], 9).ravel()
    assert distance_to_blocked(grid, between).min() >= 0.18


def test_a_point_beyond_the_edge_is_far_from_the_wall():
    grid, points = Grid(np.ones((20, 30), bool), 0.1), [0.55 + 1j, -2 + 1j, 1 + 5j]
    assert_allclose(grid.to_wall_m(points), [0.55, 2, 3], atol=0.16)


def test_a_margin_leads_down_the_middle_of_a_corridor():
    grid, ends = Grid(np.ones((9, 60), bool)), (0.5 + 0.5j, 59.5 + 0.5j)
    assert Planner(grid).route(*ends).points.imag.max() == 0.5
    assert Planner(grid, 0, 4.5).route(*ends).points.imag.max() == 4.5


def test_no_corner_is_cut():
    assert Planner(drawn("#.", "..")).route(0.5 + 0.5j, 1.5 + 1.5j).length_m == 2
    assert "no passage" in Planner(drawn("#.", ".#")).route(0.5 + 0.5j, 1.5 + 1.5j).reason


@pytest.mark.parametrize(
    ("start", "goal", "reason"),
    [
        (-1 + 1j, 1.5 + 1.5j, "the start is off the map"),
        (1.5 + 1.5j, complex(np.nan), "the goal is off the map"),
        (3.5 + 0.5j, 1.5 + 1.5j, "the start is in an occupied or unknown cell"),
        (1.5 + 1.5j, 0.5 + 0.5j, "the goal is too near a wall"),
        (1.5 + 1.5j, 5.5 + 1.5j, "no passage to the goal is wide enough"),
        (1.5 + 1.5j, 1.5 + 1.5j, ""),
    ],
)
def test_what_cannot_be_driven_gets_a_reason(start, goal, reason):
    route = Planner(drawn("...#...", ".......", "...#..."), 1.0).route(start, goal)
    assert (route.reason, len(route.points)) == (reason, not reason)


def test_a_robot_that_fits_nowhere_gets_a_reason():
    assert "too near" in Planner(drawn("..", ".."), 5.0).route(0.5 + 0.5j, 1 + 1j).reason
