"""Which models an estimator ships, and what each is made from."""

from collections.abc import Sequence
from typing import Any

from wearlab.methods.heart_rate.declared import Estimator
from wearlab.methods.heart_rate.shipped import FOLDS, WHOLE
from wearlab.plugins import DATASETS

_CREDIT = ("citation", "terms", "repository", "commit")


def shipped_parts(estimator: Estimator, sets: Sequence[str]) -> tuple[str, ...]:
    return (WHOLE, *FOLDS) if list(sets) == estimator.info.trained_on else (WHOLE,)


def made_from(estimator: Estimator, sets: Sequence[str]) -> dict[str, Any]:
    """A model's provenance, less who was held out. It needs no download."""
    sources = {name: DATASETS.load(name).SOURCE for name in sets}
    return {
        "model_version": estimator.info.model_version,
        "datasets": {
            name: {key: getattr(source, key) for key in _CREDIT} for name, source in sources.items()
        },
    }
