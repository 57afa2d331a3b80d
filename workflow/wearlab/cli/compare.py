"""`wearlab compare`: methods beside the default, on studies that have been run."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from wearlab.cli._scoring import recording_scores, stage, up_to_date
from wearlab.designs.agreement.estimates.tables import SEGMENTS
from wearlab.errors import CodeError, InputError, announce, suggest
from wearlab.kinds.heart_rate.comparisons import paired_differences
from wearlab.kinds.heart_rate.summarise import in_order, set_scores
from wearlab.kinds.heart_rate.tables import SERIES
from wearlab.locations import IS_CHECKOUT
from wearlab.methods.heart_rate.by_name import DEFAULT
from wearlab.plan.code import drop_stale_compilations
from wearlab.plan.config import load_config
from wearlab.plan.plan import Plan
from wearlab.plan.study import Study
from wearlab.plugins import ESTIMATORS
from wearlab.release.freshness import Overrides
from wearlab.stats.subjects import FEWEST_SUBJECTS

Config = dict[str, Any]


def main(methods: list[str], study: str | None, configfile: list[str], config: list[str]) -> int:
    sys.dont_write_bytecode = True  # not beside a user's estimator either
    if IS_CHECKOUT:
        drop_stale_compilations()
    given = load_config(Overrides(configfile, config).config())
    names = [_method_name(given, word) for word in methods]
    names = [*(name for name in dict.fromkeys(names) if name != DEFAULT), DEFAULT]
    chosen, scored = _studies(given, study, names), 0
    for each in chosen:
        try:
            print("\n" * bool(scored) + _comparison(given, each, names), flush=True)
            scored += 1
        except InputError as error:
            if len(chosen) == 1 or isinstance(error, CodeError):
                raise
            announce(str(error))
    return 0 if scored else 2


def _method_name(config: Config, word: str) -> str:
    """A file that the config does not name becomes one of its variants."""
    files = ESTIMATORS.files(config.get("estimator_folder"))
    if word in (known := [*config["variants"], *files]):
        return word
    if not (path := Path(word)).is_file():
        if path.suffix or path.name != word:
            raise InputError("there is no such file", "Check the path.", word)
        near = [f for folder in (".", "estimators") if (f := Path(folder, f"{word}.py")).is_file()]
        fix = f"Did you mean '{near[0]}'?" if near else suggest(word, known)
        raise InputError(f"unknown method '{word}'", fix)
    if (
        path.stem in files
        and path.stem not in config["variants"]
        and path.samefile(files[path.stem])
    ):
        return path.stem
    name = re.sub(r"^(?![A-Za-z])", "file_", re.sub(r"\W", "_", path.stem, flags=re.ASCII))
    while name in (*known, "reported", "sites"):
        name += "_file"
    config["variants"][name] = {"estimator" if path.suffix == ".py" else "table": word}
    return name


def _studies(config: Config, wanted: str | None, methods: list[str]) -> list[str]:
    """The one that is asked for, or else every heart-rate study of PPG that has been run."""
    studies = {k: v for k, v in config["studies"].items() if v["kind"] == "heart_rate"}
    if wanted is not None:
        if wanted not in studies:
            raise InputError(f"there is no heart-rate study '{wanted}'", suggest(wanted, studies))
        return [wanted]
    names = [name for name in config.get("only", studies) if name in studies]
    stored = {name: sorted(Path("results", name).glob("data/segments/*.parquet")) for name in names}
    if not (run := [name for name in names if stored[name]]):
        fix = "Go to its folder, or run it first with `wearlab run`."
        raise InputError("no heart-rate study has been run here", fix)
    run = [name for name in run if SEGMENTS.read(stored[name]).kind.eq("ppg").any()] or run[:1]
    tables = {name for name in methods if "table" in config["variants"].get(name, {})}
    if tables and len(run) > 1:  # another study's subjects may have the same names
        own = {n: {*studies[n].get("methods", []), *studies[n]["extra_methods"]} for n in run}
        if not (listing := [name for name in run if tables <= own[name]]):
            raise InputError(
                "a table is of one study", f"Add --study, with one of: {', '.join(run)}."
            )
        run = listing
    if len(run) > 1:
        announce(f"scoring {len(run)} studies; --study chooses one.")
    return run


def _comparison(config: Config, name: str, methods: list[str]) -> str:
    settings = config["studies"][name] | {"methods": methods, "extra_methods": []}
    settings.pop("comparisons", None)
    settings.pop("table_columns", None)
    plan = Plan(config | {"studies": {name: settings}, "only": [name], "methods": []}, True)
    study = plan.studies[name]
    _check_current(study)
    scores = pd.concat(recording_scores(plan, study, method) for method in methods)
    if scores.empty:
        raise InputError(
            f"{name} has no PPG with a reference", "`wearlab check` lists what it has."
        )
    recordings = in_order(scores, methods)
    pairs = paired_differences(recordings, methods, lambda _, b: b == DEFAULT)
    pairs = pairs[pairs.other == DEFAULT]
    table = set_scores(recordings).merge(pairs, "left", SERIES, suffixes=("", "_paired"))
    return "\n".join([_heading(study), *_sensors(table), "", *_legend(table)])


def _check_current(study: Study) -> None:
    run = f"Run `wearlab run --config only={study.name}` first."
    if not any(Path(path).is_file() for path in stage(study, "segments")):
        raise InputError(f"{study.name} has not been run", run)
    for dataset in study.datasets[1:]:
        if not Path("results/data", dataset.name).is_dir():
            fix = "Name the method in the config, and run the study."
            raise InputError(f"{dataset.name}, to learn from, has not been read", fix)
    if not all(up_to_date(study)):
        changed = "its recordings, sheets or windows, or the code that reads them"
        raise InputError(f"{study.name} is out of date: {changed} changed since its run", run)


def _heading(study: Study) -> str:
    timing = f"windows of {study.settings['window_s']:g} s every {study.settings['step_s']:g} s"
    return f"{study.name}{' (SIMULATED)' * (study.about['data'] == 'simulated')}: {timing}"


def _sensors(table: pd.DataFrame) -> Iterator[str]:
    for (device, site), sensor in table.groupby(["device", "site"], sort=False):
        rows = [
            [
                "method",
                "subjects",
                "recordings",
                "windows",
                "coverage",
                "MAE",
                "difference",
                "pairs",
                "p",
            ]
        ]
        rows += map(_cells, sensor.itertuples())
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        yield f"\n{device}, {site}"
        yield from ("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _cells(row: Any) -> list[str]:
    return [
        row.method,
        *map(str, (row.subjects, row.recordings, row.windows)),
        f"{row.coverage:.1%}",
        _with_interval("{:.3f}", row.mae_bpm, row.mae_low, row.mae_high),
        _with_interval("{:+.3f}", row.difference_bpm, row.difference_low, row.difference_high),
        _with_interval("{:.0f}", row.recordings_paired),
        _with_interval("{:.2g}", row.p_holm),
    ]


def _with_interval(form: str, value: float, low: float = np.nan, high: float = np.nan) -> str:
    interval = "" if pd.isna(low) else f" [{form}, {form}]".format(low, high)
    return "-" if pd.isna(value) else form.format(value) + interval


def _legend(table: pd.DataFrame) -> Iterator[str]:
    yield f"In bpm, with 95% intervals. The difference is the MAE less that of {DEFAULT}, over the"
    yield "recordings that both answered (pairs), by a paired t test of the subjects' means."
    yield "p is Holm's, corrected for the differences shown, and the intervals are unadjusted."
    if (table.subjects < FEWEST_SUBJECTS).any():
        yield f"An interval or a test takes {FEWEST_SUBJECTS} subjects."
