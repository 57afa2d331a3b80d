"""The files of each shard, for the stages that read a whole study one shard at a time."""

from dataclasses import dataclass
from typing import Any

from wearlab.store.signals import per_shard


@dataclass(frozen=True)
class Shard:
    store: list[str]
    segments: str
    references: str


def shards_of(inputs: Any) -> list[Shard]:
    stores = per_shard(inputs.stores, len(inputs.segments))
    return [Shard(*files) for files in zip(stores, inputs.segments, inputs.references, strict=True)]
