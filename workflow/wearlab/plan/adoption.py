"""Start the ledger of a results/ that has none, as those of wearlab 1.0 and 1.1 do not.

A file is entered only on its own evidence: our stamp within it, or its study's record.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from wearlab import ledger
from wearlab.ledger import Person
from wearlab.plan import stored
from wearlab.plan.datasets import sheet_of
from wearlab.plan.stored import LOGS, RESULTS
from wearlab.plugins import DATASETS

_DONE = ledger.LEDGER / "started"
_BESIDE_OUTPUTS = ("data/provenance.json", "data/figures.json", "citation.bib")
_WITHIN_STUDY = re.compile(r"(\w+/)?[^/]+\.\w+")
_LOG_START = re.compile(rb"[\d :,-]+ INFO started ")
Found = Iterator[tuple[Path, set[Person]]]


def adopt(config: dict[str, Any]) -> None:
    if _DONE.exists():
        return
    cohorts: dict[str, set[Person]] = defaultdict(set)
    found = dict(_of_datasets(config, cohorts))
    found.update(_of_studies(config, cohorts))
    found.update(_pooled(cohorts))
    for file, people in found.items():
        if file.is_file():
            ledger.record([file], people)
    ledger.LEDGER.mkdir(parents=True, exist_ok=True)
    _DONE.touch()


def _of_datasets(config: dict[str, Any], cohorts: dict[str, set[Person]]) -> Found:
    for shard in RESULTS.glob("data/*/*/"):
        dataset, tables = shard.parent.name, _stamped(shard)
        subjects = _subjects(shard / "subjects.parquet") if _is_own(config, dataset) else set()
        people = {_person(config, dataset, subject) for subject in subjects}
        cohorts[dataset] |= people
        yield from ((table, people) for table in tables)
        for person in people:
            if b"Creator\0wearlab" in _head(file := stored.timeline_path(dataset, person.subject)):
                yield file, {person}
    for dataset, people in cohorts.items():
        yield from ((log, people) for log in _logs(LOGS / "data" / dataset))


def _of_studies(config: dict[str, Any], cohorts: dict[str, set[Person]]) -> Found:
    for study in stored.stored_studies():
        record, folder = stored.read_json(stored.record_path(study)), RESULTS / study
        # A study that never finished has no record, and only the config names its dataset.
        datasets = record.get("inputs") or [config["studies"].get(study, {}).get("dataset", "")]
        people = set()
        for dataset in datasets:
            cohorts[dataset] |= {
                _person(config, dataset, subject) for subject in stored.subjects_in(record, dataset)
            }
            people |= cohorts[dataset]
        published = [*record["outputs"], *_BESIDE_OUTPUTS] if record else []
        files = [folder / name for name in published if _WITHIN_STUDY.fullmatch(name)]
        files += [*_stamped(folder / "data"), *_logs(LOGS / study)]
        yield from ((file, people) for file in files)


def _pooled(cohorts: dict[str, set[Person]]) -> Found:
    for training in RESULTS.glob("models/*/"):  # named as estimator+dataset+dataset
        people = {person for name in training.name.split("+")[1:] for person in cohorts[name]}
        files = [*_stamped(training), *_logs(LOGS / "models" / training.name)]
        yield from ((file, people) for file in files)
    if (report := RESULTS / "report.html").is_file() and b'.study">' in report.read_bytes():
        yield report, set().union(*cohorts.values())


def _is_own(config: dict[str, Any], dataset: str) -> bool:
    """One that this config does not know may be another config's, so it counts as a user's."""
    if dataset in config["datasets"]:
        return "simulate" not in config["datasets"][dataset]
    return dataset not in DATASETS.files()


def _person(config: dict[str, Any], dataset: str, subject: str) -> Person:
    return Person(dataset, sheet_of(config["datasets"].get(dataset, {})), subject)


def _stamped(folder: Path) -> list[Path]:
    tables = []
    for file in folder.rglob("*.parquet"):
        with suppress(OSError, pa.ArrowException):
            if b"wearlab.table" in (pq.read_schema(file).metadata or {}):
                tables.append(file)
    return tables


def _subjects(table: Path) -> set[str]:
    with suppress(OSError, pa.ArrowException):
        return set(pq.read_table(table, columns=["subject"])[0].to_pylist())
    return set()


def _logs(folder: Path) -> list[Path]:
    return [file for file in folder.rglob("*.log") if _LOG_START.match(_head(file))]


def _head(file: Path) -> bytes:
    with suppress(OSError), file.open("rb") as opened:
        return opened.read(256)
    return b""
