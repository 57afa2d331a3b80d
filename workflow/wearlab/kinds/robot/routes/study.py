"""Plan each listed route for a robot of no size, and compare its length with the optimal one."""

import pandas as pd

from wearlab.designs.rows import Row, Tables, for_each
from wearlab.kinds.robot.maps import each_map
from wearlab.methods.robot.route import Planner
from wearlab.recording.shard import Shard
from wearlab.store.parquet import Table

ROUTES = Table("planned_routes", "map problem:int length_cells:float optimal_cells:float reason")
SCORES = Table("route_scores", "map problems:int found:int matched:int largest_error_ppm:float")
_ROUNDING_CELLS = 1e-4


def measure(shard: Shard, settings: Row) -> Tables:
    rows = []
    for trial, grid, listed in each_map(shard):
        if {"route_ends", "route_length"} <= set(listed):
            planner = Planner(grid)
            for problem, (start, goal) in enumerate(
                listed["route_ends"].reshape(-1, 2, 2) @ [1, 1j]
            ):
                _, length_m, reason = planner.route(start, goal)
                rows.append(
                    {"map": trial.subject, "problem": problem + 1, "reason": reason}
                    | {"length_cells": length_m / grid.cell_m}
                    | {"optimal_cells": listed["route_length"][problem, 0] / grid.cell_m}
                )
    return {ROUTES: ROUTES.frame(rows)}


def conclude(measured: dict[str, pd.DataFrame], subjects: pd.DataFrame, settings: Row) -> Tables:
    return {SCORES: SCORES.frame(for_each(measured[ROUTES.name], ["map"], _scores))}


def _scores(routes: pd.DataFrame) -> Row:
    errors = (routes.length_cells - routes.optimal_cells).abs()
    counts = {"problems": len(routes), "found": errors.count()}
    matched = (errors <= _ROUNDING_CELLS).sum()
    return counts | {"matched": matched, "largest_error_ppm": 1e6 * errors.max()}
