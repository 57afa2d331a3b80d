"""Routes for a round robot on an occupancy grid, by Dijkstra's algorithm.

A move goes to one of a cell's eight neighbours. A diagonal needs both cells beside it, so it cuts
no corner, and the clearance that holds at the cells' centres holds all along the route.
"""

import cmath
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from wearlab.arrays import Complexes, Floats, Ints, check_not_negative
from wearlab.methods.robot.grid import Grid

_MOVES = [(up, right) for up in (-1, 0, 1) for right in (-1, 0, 1) if up or right]
_COST_AT_WALL = 10.0  # what a metre with no margin costs beyond its length. Ours


class Route(NamedTuple):
    points: Complexes  # the centres of its cells, from the start's to the goal's
    length_m: float  # NaN where there is none
    reason: str = ""  # why there is none


class Planner:
    """Keeps ``clearance_m`` from all that is blocked, and ``margin_m`` more where that is cheap.

    With no margin, a route is a shortest one.
    """

    def __init__(self, grid: Grid, clearance_m: float = 0.0, margin_m: float = 0.0) -> None:
        check_not_negative(clearance_m=clearance_m, margin_m=margin_m)
        spare_m = grid.clearance_m - clearance_m + 1e-9
        passable = grid.free & (spare_m >= 0)
        self._grid, self._nodes = grid, np.full(passable.shape, -1, np.int32)
        self._nodes[passable] = np.arange(passable.sum())
        lacking = np.clip(1 - spare_m[passable] / max(margin_m, 1e-12), 0, 1)
        self._graph = _moves(self._nodes, grid.cell_m * (1 + _COST_AT_WALL * lacking**2))
        self.places = grid.centres(*np.nonzero(passable))  # where the robot may stand
        self.regions = connected_components(self._graph, directed=False)[1]  # of each place

    def route(self, start: complex, goal: complex) -> Route:
        (first, bad_start), (last, bad_goal) = self._node(start), self._node(goal)
        if bad_start or bad_goal:
            return _none(f"the start {bad_start}" if bad_start else f"the goal {bad_goal}")
        if self.regions[first] != self.regions[last]:
            return _none("no passage to the goal is wide enough")
        _, before = dijkstra(self._graph, indices=first, return_predecessors=True)
        nodes = [last]
        while nodes[-1] != first:
            nodes.append(before[nodes[-1]])
        points = self.places[nodes[::-1]]
        return Route(points, float(np.abs(np.diff(points)).sum()))

    def _node(self, point: complex) -> tuple[int, str]:
        row, column = self._grid.cells(point) if cmath.isfinite(point) else (-1, -1)
        height, width = self._grid.free.shape
        if not (0 <= row < height and 0 <= column < width):
            return -1, "is off the map"
        if not self._grid.free[row, column]:
            return -1, "is in an occupied or unknown cell"
        node = int(self._nodes[row, column])
        return node, "is too near a wall" if node < 0 else ""


def _none(reason: str) -> Route:
    return Route(np.empty(0, complex), np.nan, reason)


def _moves(nodes: Ints, costs: Floats) -> csr_array:
    """Return the cost of each move, from that of crossing each cell."""
    rows, columns = np.nonzero(nodes >= 0)
    padded, edges = np.pad(nodes, 1, constant_values=-1), []
    for up, right in _MOVES:
        square = ((up, right), (up, 0), (0, right))
        target, *beside = (padded[rows + 1 + i, columns + 1 + j] for i, j in square)
        (source,) = np.nonzero(np.minimum.reduce([target, *beside]) >= 0)
        cost = np.hypot(up, right) * (costs[source] + costs[target[source]]) / 2
        edges.append((cost, source.astype(np.int32), target[source]))
    cost, source, target = map(np.concatenate, zip(*edges, strict=True))
    return csr_array((cost, (source, target)), shape=(len(costs), len(costs)))
