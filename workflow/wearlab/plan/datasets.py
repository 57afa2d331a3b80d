"""Datasets as the DAG sees them: subjects in shards, and the files behind each."""

import hashlib
from dataclasses import dataclass, field
from glob import escape
from pathlib import Path
from typing import Any

from wearlab.datasets._source import RESOURCES, public_set, public_sets
from wearlab.datasets._ubfc import ubfc_rows
from wearlab.errors import InputError, suggest
from wearlab.locations import PACKAGE
from wearlab.plan.config import FILE
from wearlab.sheets.study import Rows, read_sheets

_SHEET_CODE = (PACKAGE / "sheets/load.py", *sorted((PACKAGE / "readers").glob("*.py")))


@dataclass(frozen=True)
class Dataset:
    name: str
    title: str
    origin: str  # "public", "simulated" or "sheets"
    files: dict[str, list[str]]  # by subject
    shard_size: int
    code: tuple[Path, ...]  # what reads it, where no import says so
    settings: dict[str, Any] = field(default_factory=dict)
    rows: dict[str, Rows] = field(default_factory=dict)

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
        source: dict[str, Any] = {"origin": self.origin, "subjects": self.shards[shard]}
        if self.origin == "sheets":
            source["rows"] = {subject: self.rows[subject] for subject in source["subjects"]}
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
        if name not in public_sets():
            known = [*public_sets(), *config["datasets"]]
            raise InputError(f"unknown dataset '{name}'", suggest(name, known), FILE)
        return _public(name, size)
    title = settings.get("title", name)
    if "simulate" in settings:
        if ("effect" in settings) != (settings["simulate"] == "screening"):
            raise InputError(
                f"datasets.{name}.effect goes with `simulate: screening`",
                "Give both or neither.",
                FILE,
            )
        subjects: dict[str, list[str]] = {f"S{n + 1:02d}": [] for n in range(settings["size"])}
        return Dataset(name, title, "simulated", subjects, size, _SHEET_CODE, settings)
    rows = ubfc_rows(Path(settings["ubfc"])) if "ubfc" in settings else read_sheets(settings)
    files = {subject: [row["file"] for row in own["recordings"]] for subject, own in rows.items()}
    return Dataset(name, title, "sheets", files, size, _SHEET_CODE, settings, rows)


def _public(name: str, shard_size: int) -> Dataset:
    module = public_set(name)
    files = {
        subject: [f"{RESOURCES}/{name}/{file}" for file in group]
        for subject, group in module.subjects().items()
    }
    size = getattr(module, "SHARD_SIZE", shard_size)
    return Dataset(name, module.SOURCE.title, "public", files, size, (public_sets()[name],))


def companions(file: str) -> list[Path]:
    """The files behind a path: those within a folder, or those that share a file's stem."""
    path = Path(file)
    found = path.rglob("*") if path.is_dir() else path.parent.glob(f"{escape(path.stem)}.*")
    return sorted(each for each in {path, *found} if each.is_file())


def _fingerprint(files: list[str]) -> str:
    states = [(each.name, each.stat()) for file in files for each in companions(file)]
    marks = [(name, state.st_size, state.st_mtime_ns) for name, state in states]
    return hashlib.sha256(repr(marks).encode()).hexdigest()[:16]
