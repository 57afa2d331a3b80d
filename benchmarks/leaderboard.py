"""Rewrite the table in docs/leaderboard.md, which also says how it is measured.

Run from the repository, after `snakemake --cores 8 public`: python benchmarks/leaderboard.py
"""

from timing import cpu_seconds  # isort: skip

import platform
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from importlib.metadata import version
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import pandas as pd
from ppg_peers import PEERS, peer_rates

from wearlab.arrays import Floats
from wearlab.designs.agreement.estimates import rows
from wearlab.designs.agreement.estimates.estimate import Method
from wearlab.designs.agreement.estimates.held_out import held_out_models
from wearlab.designs.agreement.estimates.tables import (
    ESTIMATES,
    FOLDS,
    MODELS,
    REFERENCES,
    SEGMENTS,
)
from wearlab.kinds.heart_rate.score import paired_windows, score_recordings
from wearlab.kinds.heart_rate.summarise import set_scores
from wearlab.methods.heart_rate.by_name import find
from wearlab.methods.heart_rate.run import prepare, run
from wearlab.plan.plan import Plan
from wearlab.plan.study import Study
from wearlab.publish.cells import cell
from wearlab.recording.shard import Shard
from wearlab.signal.windows import window_starts
from wearlab.stream import pulse_channels

SETS = ["spc2015", "bami1", "wrist-ppg-exercise", "galaxyppg", "ppg-dalia-part", "bidmc"]
PAGE = Path("docs/leaderboard.md")
OPENING, CLOSING = "<!-- leaderboard -->", "<!-- /leaderboard -->"
TIMED_RECORDINGS, TIMED_S = 2, 120.0
_RERUN = "Run `snakemake --cores 8 public` first, so that every method is scored."


@dataclass(frozen=True)
class Recording:
    segment: Any
    ppg: Floats
    rate_hz: float
    acc: Floats | None
    acc_rate_hz: float | None


def own_scores(study: Study) -> pd.DataFrame:
    """The pipeline's scores, in which no learned method has seen its subject."""
    path = Path("results", study.name, "tables", "scores.csv")
    if not path.is_file():
        raise SystemExit(f"{path} is missing. {_RERUN}")
    scores = pd.read_csv(path)
    if absent := [method for method in study.methods if method not in set(scores.method)]:
        raise SystemExit(f"{path} has no score for {', '.join(absent)}. {_RERUN}")
    return scores[scores.method.isin(study.methods)]


def segments_of(study: Study) -> Iterator[tuple[Shard, Any]]:
    for name in study.dataset.shards:
        shard = Shard.open(**study.dataset.place(name))
        segments = SEGMENTS.read(f"{study.data}/segments/{name}.parquet")
        yield from ((shard, segment) for segment in rows.segments_of(segments, "ppg"))


def read(shard: Shard, segment: Any, longest_s: float = float("inf")) -> Recording:
    span = segment.start_s, min(segment.end_s, segment.start_s + longest_s)
    sensor = rows.sensor_of(shard, segment)
    pulse = sensor.signal("ppg", span)
    ppg = pulse_channels(pulse.evenly(*span), pulse.channels)
    if not segment.acc_stream:
        return Recording(segment, ppg, pulse.rate_hz, None, None)
    motion = sensor.signal("acc", span)
    return Recording(segment, ppg, pulse.rate_hz, motion.evenly(*span), motion.rate_hz)


def peer_scores(study: Study, segments: list[tuple[Shard, Any]]) -> pd.DataFrame:
    window_s, step_s = study.settings["window_s"], study.settings["step_s"]
    parts = []
    for shard, segment in segments:
        starts_s = window_starts(segment.end_s - segment.start_s + 1e-6, window_s, step_s)
        recording = read(shard, segment) if segment.stream else None
        for peer in PEERS:
            track = rows.declined(starts_s, window_s, rows.NO_SIGNAL)
            if recording:
                bpm = peer_rates(peer, recording.ppg, recording.rate_hz, starts_s, window_s)
                track = rows.plain_track(starts_s, window_s, bpm, "no pulse found")
            parts.append(rows.estimate_rows(peer, segment, track, step_s))
    folder = f"results/{study.name}/data/references"
    references = REFERENCES.read([f"{folder}/{shard}.parquet" for shard in study.dataset.shards])
    pairs = paired_windows(ESTIMATES.concat(parts), references)
    return set_scores(score_recordings(pairs))


def timed_sample(segments: list[tuple[Shard, Any]]) -> list[Recording]:
    present = [pair for pair in segments if pair[1].stream]
    longest = sorted(present, key=lambda pair: pair[1].start_s - pair[1].end_s)
    return [read(shard, segment, TIMED_S) for shard, segment in longest[:TIMED_RECORDINGS]]


def job(plan: Plan, study: Study, name: str, recording: Recording) -> partial[Any]:
    """One method's work on one recording, from arrays in memory to rates."""
    window_s, step_s = study.settings["window_s"], study.settings["step_s"]
    if name in PEERS:
        span = SimpleNamespace(start_s=0, end_s=len(recording.ppg) / recording.rate_hz)
        starts_s = window_starts(span.end_s - span.start_s + 1e-6, window_s, step_s)
        return partial(peer_rates, name, recording.ppg, recording.rate_hz, starts_s, window_s)
    planned, model = plan.methods[name], None
    if planned.learns:
        path = f"results/{study.name}/data/{{}}/{name}.parquet".format
        model_for = held_out_models(FOLDS.read(path("folds")), MODELS.read(path("models")))
        model = model_for(recording.segment)
    return partial(_estimate, Method.of(**planned.settings(study.settings)), recording, model)


def _estimate(method: Method, recording: Recording, model: Any) -> pd.DataFrame:
    arrays = recording.ppg, recording.rate_hz, recording.acc, recording.acc_rate_hz
    prepared = prepare(method.estimator, *arrays, method.window_s, method.step_s, method.bpm_range)
    return run(method.estimator, *prepared, method.parameters, model)


def cpu_times(plan: Plan, study: Study, sample: list[Recording]) -> pd.DataFrame:
    minutes = sum(len(recording.ppg) / recording.rate_hz for recording in sample) / 60
    times = []
    for name in [*study.methods, *PEERS]:
        jobs = [job(plan, study, name, recording) for recording in sample]
        first_s = cpu_seconds(jobs[0], 1)
        warm_s = [cpu_seconds(work, 3 if first_s < 0.2 else 1) for work in jobs]
        times.append((name, 1e3 * sum(warm_s) / minutes, max(first_s - warm_s[0], 0)))
    return pd.DataFrame(times, columns=["method", "ms_per_minute", "start_up_s"])


def markdown(board: pd.DataFrame) -> str:
    lines = [
        "| Set | Method | MAE (bpm) | Coverage | Subjects | Recordings | Missed | Windows"
        " | CPU (ms per minute) |",
        "|---|---|--:|--:|--:|--:|--:|--:|--:|",
    ]
    figures = "mae_bpm coverage subjects recordings missed_recordings windows ms_per_minute"
    for row in board.to_dict("records"):
        method = row["method"] if row["method"] in PEERS else f"`{row['method']}`"
        cells = [f"`{row['set']}`", method, *(cell(name, row[name]) for name in figures.split())]
        lines.append(f"| {' | '.join(cells)} |")
    start_up = board.groupby("method").start_up_s.max()
    slow = [f"`{name}` {seconds:.1f} s" for name, seconds in start_up.items() if seconds >= 0.1]
    peers = " and ".join(f"{peer} {version(peer)}" for peer in PEERS)
    notes = f"Start-up, where 0.1 s or more: {', '.join(slow) or 'none'}."
    trained = find("spectral_hmm").info.trained_on
    seen, unseen = (", ".join(f"`{s}`" for s in SETS if (s in trained) == t) for t in (True, False))
    held_out = f"`spectral_hmm` learned from {seen}, which are scored with subjects held out."
    lines += ["", held_out + f" It learned nothing from {unseen}." * bool(unseen)]
    return "\n".join(
        [*lines, "", notes, f"CPU times are from one core of {_processor()}, with {peers}."]
    )


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.+)", info.read_text()) if info.is_file() else None
    return named[1] if named else platform.machine()


def rewritten(page: str, table: str) -> str:
    before, opening, rest = page.partition(OPENING)
    _, closing, after = rest.partition(CLOSING)
    if not closing:
        raise SystemExit(f"{PAGE} lacks {OPENING} and {CLOSING}. Put them around the table.")
    return f"{before}{opening}\n\n{table}\n\n{closing}{after}"


def main() -> None:
    if not PAGE.is_file():
        raise SystemExit(f"{PAGE} is missing. Run this from the top of the repository.")
    plan = Plan({"only": SETS}, with_public=True)
    own = {name: own_scores(plan.studies[name]) for name in SETS}
    boards = []
    for name in SETS:
        print(name, flush=True)
        study = plan.studies[name]
        segments = list(segments_of(study))
        scores = pd.concat([own[name], peer_scores(study, segments)])
        times = cpu_times(plan, study, timed_sample(segments))
        boards.append(scores.merge(times, on="method").assign(set=name).sort_values("mae_bpm"))
    table = markdown(pd.concat(boards))
    PAGE.write_text(rewritten(PAGE.read_text(encoding="utf-8"), table), encoding="utf-8")
    print(table)


if __name__ == "__main__":
    main()
