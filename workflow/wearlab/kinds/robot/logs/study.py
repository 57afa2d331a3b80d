"""SLAM and dead reckoning on each log, scored against a reference that neither sees."""

from typing import Any

import numpy as np
import pandas as pd

from wearlab.designs.rows import Row, Tables
from wearlab.errors import InputError
from wearlab.kinds.robot.logs.tables import ERRORS, MAPS, PATHS, RUN, RUNS
from wearlab.methods.robot.scores import XY, in_frame_of, map_score, path_errors_m, path_score
from wearlab.recording.shard import Shard
from wearlab.recording.trial import Trial
from wearlab.store.exclusions import exclusion, keys_of
from wearlab.store.parquet import Table
from wearlab.store.tables import EXCLUSIONS, StoredStream

# Attributes of a subject that describe its robot, as the keywords of `wearlab.slam` do.
KEYWORDS = (
    "particles motion_noise sighting_noise sensor_offset_m range_model odometry_bias depth_bias"
)
_CHANNELS = {
    "odometry": ["speed_m_s", "turn_rad_s"],
    "sightings": ["range_m", "bearing_rad"],
    "pose": XY,
}
_DRAWN_POINTS = 3000


def measure(shard: Shard, settings: Row) -> Tables:
    rows: dict[Table, list[Row]] = {table: [] for table in (RUNS, PATHS, MAPS, EXCLUSIONS)}
    for trial, streams in shard.each_trial():
        if not any(stream.kind in ("odometry", "sightings") for stream in streams):
            continue
        seeds = [settings.get("seed", 0) + n for n in range(settings["seeds"])]
        try:
            log = _log(shard, trial, streams)
            found = _run(log, _keywords(shard.subjects, trial.subject), seeds)
        except InputError as error:
            rows[EXCLUSIONS].append(exclusion("slam", error.reason, trial))
            continue
        for table, own in found.items():
            rows[table] += [keys_of(trial) | row for row in own]
    return {table: table.frame(own) for table, own in rows.items()}


def conclude(measured: dict[str, pd.DataFrame], subjects: pd.DataFrame, settings: Row) -> Tables:
    runs, paths, maps = (
        measured[table.name].sort_values(RUN, kind="stable", ignore_index=True)
        for table in (RUNS, PATHS, MAPS)
    )
    means = dict.fromkeys(
        ["coverage", "path_rmse_m", "landmark_coverage", "landmark_rmse_m"], "mean"
    )
    worst = dict.fromkeys(["worst_path_rmse_m", "worst_landmark_rmse_m"], "max")
    seeds = runs.assign(runs=1, seeds=1, **{name: runs[name[6:]] for name in worst})
    each = seeds.groupby([*RUN, "method"], as_index=False, sort=False).agg(
        means | worst | {"runs": "first", "seeds": "sum", "fixes": "first", "landmarks": "min"}
    )
    overall = each.groupby("method", as_index=False, sort=False).agg(
        means | worst | {"runs": "sum", "seeds": "first", "fixes": "sum", "landmarks": "sum"}
    )
    overall = overall.assign(**dict.fromkeys(RUN, "all"))
    errors = ERRORS.frame([*each.to_dict("records"), *overall.to_dict("records")])
    return {RUNS: runs, ERRORS: errors, PATHS: paths, MAPS: maps}


def _log(shard: Shard, trial: Trial, streams: list[StoredStream]) -> dict[str, pd.DataFrame]:
    log = {"landmarks": pd.DataFrame(columns=["landmark", *XY])}
    for stream in streams:
        if len(shard.store.edits.excluded_s(stream, stream.kind)):
            raise InputError("a span of its log is excluded, and a path cannot cross a gap")
        time_s, values = shard.store.read(stream)
        table = pd.DataFrame(values, columns=list(stream.channels)).assign(time_s=time_s)
        during = table.time_s.between(trial.start_s, trial.end_s)
        log[stream.kind] = table if stream.kind == "landmarks" else table[during]
    for kind, channels in _CHANNELS.items():
        if kind not in log or log[kind].empty or not set(channels) <= set(log[kind]):
            raise InputError(f"it has no {kind} with {' and '.join(channels)}", "Add that stream.")
    return log


def _keywords(subjects: pd.DataFrame, subject: str) -> Row:
    own = subjects[(subjects.subject == subject) & subjects.attribute.isin(KEYWORDS.split())]
    return {
        name: keyword(name, text)
        for name, text in zip(own.attribute, own.value, strict=True)
        if text
    }


def keyword(name: str, text: str) -> Any:
    if name == "particles" and text.isdecimal():
        return int(text)
    return text if name in ("particles", "range_model") else text.split()


def _run(log: dict[str, pd.DataFrame], keywords: Row, seeds: list[int]) -> dict[Table, list[Row]]:
    from wearlab.methods.robot.mapping import METHODS, slam

    odometry, sightings, truth = log["odometry"], log["sightings"], log["pose"].dropna(subset=XY)
    results = {
        method: [slam(odometry, sightings, seed=n, method=method, **keywords) for n in seeds]
        for method in METHODS
    }
    as_logged: Row = keywords | {"odometry_bias": (0, 1, 0)}
    results["dead_reckoning"] = [slam(odometry, sightings[:0], **as_logged)]
    scores = [
        {"method": method, "seed": seed}
        | path_score(result.path, truth)
        | map_score(result.landmarks, log["landmarks"], "landmark" in sightings)
        for method, own in results.items()
        for seed, result in zip(seeds, own, strict=False)
    ]
    drawn = results["smoothed"][0]
    return {RUNS: scores} | _to_draw(drawn.path, drawn.landmarks, truth)


def _to_draw(
    path: pd.DataFrame, places: pd.DataFrame, truth: pd.DataFrame
) -> dict[Table, list[Any]]:
    """The error is missing where the reference has no fix within a second."""
    errors = path_errors_m(path, truth).rename("error_m").reset_index()
    drawn = in_frame_of(truth, path, path[:: int(np.ceil(len(path) / _DRAWN_POINTS))])
    drawn = pd.merge_asof(drawn, errors, on="time_s", direction="nearest", tolerance=1.0)
    return {
        PATHS: drawn.to_dict("records"),
        MAPS: in_frame_of(truth, path, places).to_dict("records"),
    }
