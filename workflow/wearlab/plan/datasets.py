"""Datasets as the DAG sees them: subjects in shards, and the files behind each."""

from dataclasses import dataclass
from pathlib import Path

from wearlab.datasets._source import RESOURCES, public_set, public_sets


@dataclass(frozen=True)
class Dataset:
    name: str
    title: str
    origin: str  # "public", "simulated" or "sheets"
    files: dict[str, list[str]]  # by subject
    shard_size: int
    code: tuple[Path, ...]  # what reads it, where no import says so

    @property
    def shards(self) -> dict[str, list[str]]:
        subjects, size = sorted(self.files), self.shard_size
        firsts = range(0, len(subjects), size)
        return {f"{first // size:03d}": subjects[first : first + size] for first in firsts}

    def shard_files(self, shard: str) -> list[str]:
        return sorted({file for subject in self.shards[shard] for file in self.files[subject]})

    def missing(self) -> list[str]:
        """The files that have yet to be downloaded."""
        files = {file for group in self.files.values() for file in group}
        return sorted(f for f in files if self.origin == "public" and not Path(f).is_file())


def public_dataset(name: str, shard_size: int) -> Dataset:
    module = public_set(name)
    files = {
        subject: [f"{RESOURCES}/{name}/{file}" for file in group]
        for subject, group in module.subjects().items()
    }
    return Dataset(name, module.SOURCE.title, "public", files, shard_size, (public_sets()[name],))
