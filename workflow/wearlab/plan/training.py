"""Models trained on whole datasets, for estimators that ship one.

results/models/<estimator>+<dataset>+.../<fold>.parquet, where the fold "all" holds nobody out.
"""

import hashlib
from dataclasses import dataclass

from wearlab.plan.datasets import Dataset
from wearlab.plan.methods import PlannedMethod

FOLDS = 5
_TABLES = ("streams", "signals", "clocks", "trials", "exclusions")


@dataclass(frozen=True)
class Training:
    method: PlannedMethod
    datasets: tuple[Dataset, ...]

    @property
    def name(self) -> str:
        return "+".join([self.method.estimator.name, *(dataset.name for dataset in self.datasets)])

    def inputs(self) -> list[str]:
        return [
            f"results/data/{dataset.name}/{shard}/{table}.parquet"
            for dataset in self.datasets
            for shard in dataset.shards
            for table in _TABLES
        ]

    def subjects(self, fold: str) -> list[list[str]]:
        """Whom a fold's model learns from, shard by shard."""
        return [
            [subject for subject in subjects if folds[subject] != fold]
            for dataset in self.datasets
            for folds in [_folds(dataset)]
            for subjects in dataset.shards.values()
        ]

    def models(self, dataset: Dataset, shard: str) -> dict[str, str]:
        """For each subject of a shard, the file of a model that has not seen them."""
        seen = dataset.name in [own.name for own in self.datasets]
        folds = _folds(dataset) if seen else {}
        return {
            subject: f"results/models/{self.name}/{folds.get(subject, 'all')}.parquet"
            for subject in dataset.shards[shard]
        }


def training_sets(method: PlannedMethod, scored_on: str) -> list[str]:
    """What to train on; nothing where the shipped model has not seen the set that is scored."""
    shipped = method.estimator.info.trained_on
    return method.train_on or (shipped if scored_on in shipped else [])


def _folds(dataset: Dataset) -> dict[str, str]:
    shuffled = sorted(dataset.files, key=lambda subject: hashlib.sha256(subject.encode()).digest())
    return {subject: str(place % FOLDS) for place, subject in enumerate(shuffled)}
