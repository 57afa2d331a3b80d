"""Datasets as the DAG sees them: subjects in shards, and the files behind each."""

import hashlib
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from wearlab.datasets._source import RESOURCES
from wearlab.datasets._ubfc import ubfc_rows
from wearlab.errors import InputError, suggest
from wearlab.files import companions
from wearlab.plan.config import FILE
from wearlab.plugins import DATASETS, READERS, SIMULATORS, reference, resolve
from wearlab.sheets.study import Rows, read_sheets


@dataclass(frozen=True)
class Dataset:
    name: str
    title: str
    origin: str  # "public", "simulated" or "sheets"
    files: dict[str, list[str]]  # by subject
    shard_size: int
    module: str = ""  # a public set's
    settings: dict[str, Any] = field(default_factory=dict)
    rows: dict[str, Rows] = field(default_factory=dict)
    reader_folder: str | None = None

    def declared(self, name: str, default: Any = None) -> Any:
        """What a public set's file defines under this name."""
        return getattr(resolve(self.module), name, default) if self.module else default

    @property
    def public_name(self) -> str:
        """Empty for a user's own, even one that is named like a public set."""
        return self.name if self.origin == "public" else ""

    @property
    def timezone(self) -> str:
        """Its own, or else the one that its rows agree on."""
        zones = {row.get("timezone") for own in self.rows.values() for row in own["recordings"]}
        zones -= {"", None}
        return str(self.settings.get("timezone") or (zones.pop() if len(zones) == 1 else ""))

    @property
    def loader(self) -> str:
        return f"wearlab.{'datasets._source' if self.module else 'sheets.load'}:loader"

    @property
    def code(self) -> list[str]:
        """What ``source`` has a job load by name."""
        own = READERS.files(self.reader_folder).values() if self.reader_folder else []
        return [self.loader, *filter(None, [self.module]), *map(reference, own)]

    @property
    def shards(self) -> dict[str, list[str]]:
        subjects, size = sorted(self.files), self.shard_size
        firsts = range(0, len(subjects), size)
        return {f"{first // size:03d}": subjects[first : first + size] for first in firsts}

    @property
    def simulation(self) -> dict[str, Any]:
        """The function that writes a simulated cohort, and its arguments."""
        others = ("title", "simulate", "size")
        arguments = {key: value for key, value in self.settings.items() if key not in others}
        return {"cohort": f"wearlab.simulate.{self.settings['simulate']}:write_cohort", **arguments}

    def inputs(self, shard: str) -> list[str]:
        """What other rules make for this shard. A user's files go by ``source`` instead."""
        if self.origin == "simulated":
            return [f"results/raw/{self.name}/{shard}"]
        return self._files(shard) if self.origin == "public" else []

    def source(self, shard: str) -> dict[str, Any]:
        """What reading this shard depends on.

        A user's files count by size and time of change, not as inputs of the rule: one that is
        missing must not stop the study, and Snakemake would read braces in a name as wildcards.
        """
        source: dict[str, Any] = {"loader": self.loader, "subjects": self.shards[shard]}
        if self.module:
            source |= {"name": self.name, "module": self.module}
        if self.origin == "sheets":
            source["rows"] = {subject: self.rows[subject] for subject in source["subjects"]}
            source["reader_folder"] = self.reader_folder
            source["files"] = _fingerprint(self._files(shard))
        return source

    def missing(self) -> list[str]:
        """The files that have yet to be downloaded."""
        files = {file for group in self.files.values() for file in group}
        return sorted(f for f in files if self.origin == "public" and not Path(f).is_file())

    def _files(self, shard: str) -> list[str]:
        return sorted({file for subject in self.shards[shard] for file in self.files[subject]})


def plan_dataset(config: dict[str, Any], name: str) -> Dataset:
    settings, size = config["datasets"].get(name), config["shard_size"]
    if settings is None:
        if name not in DATASETS.files():
            known = [*DATASETS.files(), *config["datasets"]]
            raise InputError(f"unknown dataset '{name}'", suggest(name, known), FILE)
        return _public(name, size)
    title = settings.get("title", name)
    if "simulate" in settings:
        _check_simulation(name, settings)
        subjects: dict[str, list[str]] = {f"S{n + 1:02d}": [] for n in range(settings["size"])}
        return Dataset(name, title, "simulated", subjects, size, settings=settings)
    rows = ubfc_rows(Path(settings["ubfc"])) if "ubfc" in settings else read_sheets(settings)
    files = {subject: [row["file"] for row in own["recordings"]] for subject, own in rows.items()}
    return Dataset(
        name, title, "sheets", files, size, "", settings, rows, config.get("reader_folder")
    )


def _check_simulation(name: str, settings: dict[str, Any]) -> None:
    where, simulator = f"datasets.{name}", settings["simulate"]
    if simulator not in (files := SIMULATORS.files()):
        raise InputError(f"{where}.simulate is {simulator!r}", suggest(simulator, files), FILE)
    # From its text, since importing a simulator is slow and may need the camera extra.
    takes_effect = re.search(rb"def write_cohort\([^)]*\beffect\b", files[simulator].read_bytes())
    if ("effect" in settings) != bool(takes_effect):
        fix = f"`simulate: {simulator}` {'needs one' if takes_effect else 'takes none'}."
        raise InputError(f"{where}.effect does not go with its simulator", fix, FILE)


def _public(name: str, shard_size: int) -> Dataset:
    module = DATASETS.load(name)
    files = {
        subject: [f"{RESOURCES}/{name}/{file}" for file in group]
        for subject, group in module.subjects().items()
    }
    size = getattr(module, "SHARD_SIZE", shard_size)
    return Dataset(name, module.SOURCE.title, "public", files, size, reference(DATASETS.find(name)))


def _fingerprint(files: list[str]) -> str:
    states = [(each.name, each.stat()) for file in files for each in companions(file)]
    marks = [(name, state.st_size, state.st_mtime_ns) for name, state in states]
    return hashlib.sha256(repr(marks).encode()).hexdigest()[:16]
