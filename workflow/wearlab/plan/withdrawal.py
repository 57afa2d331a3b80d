"""Delete what is stored of subjects who are no longer in their sheets or their simulated cohort.

It happens once Snakemake has chosen its jobs, so of the files that a run reads it may delete only
those that the subject's absence reruns anyway.
"""

import json
import re
import shlex
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import pyarrow.parquet as pq

from wearlab.errors import InputError, announce
from wearlab.files import write_text
from wearlab.plan import stored
from wearlab.plan.datasets import Dataset, plan_dataset
from wearlab.plan.plan import Plan
from wearlab.plan.stored import LOGS, RESULTS, record_of, record_path, shard_of, written

Held = dict[Path, set[str]]  # whom each file names
_INPUT = re.compile(r"subject (.+), (?:\w+ sheet|recording \d+ \(.*\))", re.DOTALL)


@dataclass
class Withdrawal:
    dataset: str
    subjects: set[str]
    files: set[Path] = field(default_factory=set)
    records: list[str] = field(default_factory=list)  # studies whose record lists them


@cache
def review(plan: Plan) -> bool:
    """Name what is left over, and say whether ``withdraw`` has work to do. It changes nothing."""
    if paths := stored.leftovers(plan):
        announce("results/ holds work that this config does not make. To delete it, run:")
        print(f"  wearlab clean {shlex.join(map(str, paths))}", file=sys.stderr)
    pending = False
    for each in withdrawals(plan):
        paths = [*each.files, *map(record_path, each.records)]
        announce(f"taken out of {each.dataset}, and so of results/: {_listed(each.subjects)}.")
        if linked := list(filter(stored.is_linked, paths)):
            announce(
                f"delete these yourself, as they lie behind a symbolic link: {_listed(linked)}"
            )
        pending |= len(linked) < len(paths)
    return pending


def withdraw(plan: Plan) -> None:
    for each in withdrawals(plan):
        # What shows the subject goes last, so that the next run finishes an interrupted one.
        stored.delete(sorted(each.files, key=lambda f: (f.name == "subjects.parquet", f)))
        for study in each.records:
            _strike(study, each)
        announce(f"{each.dataset}: deleted what was stored of {_listed(each.subjects)}.")
        announce("their raw files, and Snakemake's notes in .snakemake/, are yours to delete.")
        for path in sorted(RESULTS.glob("releases/*/manifest.json")):
            records = stored.read_json(path).get("studies", {}).values()
            if held := each.subjects & _union(_recorded(r, each.dataset) for r in records):
                announce(f"{path.parent} still holds {_listed(held)}: a release is never changed.")


@cache
def withdrawals(plan: Plan) -> list[Withdrawal]:
    """From every dataset of the config, whether or not this run reads it."""
    datasets = {dataset.name: dataset for dataset in _stored_datasets(plan)}
    stores = {name: _held(RESULTS.glob(f"data/{name}/*/subjects.parquet")) for name in datasets}
    known = {name: _union(stores[name].values()) | set(datasets[name].files) for name in datasets}
    studies: dict[str, dict[str, Held]] = {name: {} for name in datasets}
    for study in stored.stored_studies() if datasets else []:
        settings = record_of(study).get("config", {}).get("settings")
        names = {
            (each or {}).get("dataset") for each in (settings, plan.config["studies"].get(study))
        }
        if names - {None, *datasets}:
            continue
        held = _held((RESULTS / study / "data").rglob("*.parquet"))
        named = _union(held.values())
        # An unfinished study that left the config has only its subjects to tell its dataset by.
        names = names - {None} or {name for name in known if named and named <= known[name]}
        if len(names) == 1:
            studies[str(names.pop())][study] = held
    found = (_withdrawal(plan, datasets[name], stores[name], studies[name]) for name in datasets)
    return [each for each in found if each.files or each.records]


def _stored_datasets(plan: Plan) -> Iterator[Dataset]:
    for name in plan.config["datasets"] if RESULTS.is_dir() else []:
        try:
            yield plan.datasets.get(name) or plan_dataset(plan.config, name)
        except (InputError, OSError) as error:
            if (RESULTS / "data" / name).exists():
                announce(f"{name} was not checked for subjects taken out: {error}")


def _withdrawal(plan: Plan, dataset: Dataset, store: Held, studies: dict[str, Held]) -> Withdrawal:
    name, present, shards = dataset.name, set(dataset.files), {"", *dataset.shards}
    store = store | {folder: {folder.name} for folder in RESULTS.glob(f"raw/{name}/*/S[0-9]*/")}
    recorded = {study: _recorded(record_of(study), name) for study in stored.stored_studies()}
    # A whole study's tables are no evidence, since a row of theirs may stand for "all".
    by_shard = [who for held in studies.values() for file, who in held.items() if shard_of(file)]
    listed = list(recorded.values()) if dataset.origin == "sheets" else []
    gone = _union([*store.values(), *by_shard, *listed]) - present
    result = Withdrawal(name, gone, _timelines(dataset, gone))
    if not gone:
        result.subjects = {file.stem for file in result.files}
        return result
    result.records = [study for study, who in recorded.items() if listed and who & gone]
    theirs = {shard_of(path) for path, who in store.items() if who & gone}
    for file in (*written(RESULTS / "data" / name), *written(RESULTS / "raw" / name)):
        if shard_of(file) in theirs or shard_of(file) not in shards:
            result.files.add(file)
    stale = {study for study, who in recorded.items() if who & gone}
    stale |= {study for study in studies if theirs & shards or not recorded[study]}
    for study, held in studies.items():
        result.files.update(_of_study(study, held, gone, shards, theirs, study in stale))
    for path in RESULTS.glob("models/*"):
        if name in path.stem.split("+")[1:] and (
            stale & set(plan.studies) or path.stem not in plan.trainings
        ):
            result.files.update(written(path), written(LOGS / "models" / path.stem))
    result.files.update(written(LOGS / "data" / name))
    if (report := RESULTS / "report.html").is_file():
        page = report.read_text("utf-8", "replace")
        if any(f'<section id="{study}.study">' in page for study in stale):
            result.files.add(report)
    return result


def _of_study(
    study: str, held: Held, gone: set[str], shards: set[str], theirs: set[str], is_stale: bool
) -> Iterator[Path]:
    """Their shards' files and, unless it was rerun without them, all that pools shards."""
    naming = {file for file, who in held.items() if who & gone}
    theirs = theirs | {shard_of(file) for file in naming if file.parents[1].name == "data"}
    naming |= {f.parents[1] / "models" / f.name for f in naming if f.parent.name == "folds"}
    for file in written(RESULTS / study):
        if shard := shard_of(file):
            is_theirs = shard not in shards or (is_stale and shard in theirs)
        else:
            is_theirs = is_stale and file != record_path(study)
        if is_theirs or file in naming:
            yield file
    yield from written(LOGS / study)


def _timelines(dataset: Dataset, gone: set[str]) -> set[Path]:
    """`wearlab check` draws them before any run, and those of 1.0.0 are known only by name."""
    drawn = set(written(RESULTS / "check" / dataset.name))
    drawn |= {path for who in gone if (path := stored.timeline_path(dataset.name, who)).is_file()}
    kept = [stored.timeline_path(dataset.name, subject) for subject in dataset.files]
    return drawn - set(kept)


def _held(files: Iterable[Path]) -> Held:
    held = {}
    for path in filter(stored.stamp, files):
        with pq.ParquetFile(path) as file:
            if "subject" in file.schema_arrow.names:
                held[path] = set(file.read(["subject"])[0].unique().to_pylist()) - {"", None}
    return held


def _recorded(record: dict[str, Any], dataset: str) -> set[str]:
    """The subjects of a dataset that a study's record lists."""
    size = record.get("config", {}).get("datasets", {}).get(dataset, {}).get("size", 0)
    matches = map(_INPUT.fullmatch, record.get("inputs", {}).get(dataset, []))
    return {match[1] for match in matches if match} | {f"S{n + 1:02d}" for n in range(size)}


def _strike(study: str, each: Withdrawal) -> None:
    """The record stays, as it alone says which dataset a study that left the config was of."""
    if (record := record_of(study)) and not stored.is_linked(record_path(study)):
        inputs = record["inputs"][each.dataset]
        for key in list(inputs):
            if (match := _INPUT.fullmatch(key)) and match[1] in each.subjects:
                del inputs[key]
        write_text(record_path(study), json.dumps(record, indent=1, ensure_ascii=False) + "\n")


def _union(groups: Iterable[set[str]]) -> set[str]:
    return set().union(*groups)


def _listed(names: Iterable[object]) -> str:
    return ", ".join(sorted(map(str, names)))
