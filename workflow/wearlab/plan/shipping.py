"""What the shipped models are made from, and whether they are up to date."""

import hashlib
import json
from collections.abc import Sequence
from functools import cache
from typing import Any

from wearlab.estimators._declared import Estimator
from wearlab.estimators._shipped import FOLDS, WHOLE, read_model, shipped_file
from wearlab.plan.syntax import syntax_hash
from wearlab.plugins import DATASETS, located

_CREDIT = ("citation", "terms", "repository", "commit")


def shipped_parts(estimator: Estimator, sets: Sequence[str]) -> tuple[str, ...]:
    return (WHOLE, *FOLDS) if list(sets) == estimator.info.trained_on else (WHOLE,)


def made_from(estimator: Estimator, sets: Sequence[str]) -> dict[str, Any]:
    """A model's provenance, less who was held out. It needs no download."""
    sources = {name: DATASETS.load(name).SOURCE for name in sets}
    given = estimator.defaults, estimator.info.acc, estimator.info.bpm_range
    return {
        "code": _digest([syntax_hash(estimator.path, "fit"), given]),
        "data": _digest([[name, _fingerprint(name)] for name in sets]),
        "datasets": {n: {key: getattr(s, key) for key in _CREDIT} for n, s in sources.items()},
    }


def why_stale(estimator: Estimator, sets: Sequence[str]) -> str:
    """Empty if every model that it ships of this training is up to date."""
    now = made_from(estimator, sets)
    for part in shipped_parts(estimator, sets):
        if not (then := read_model(shipped_file(estimator, part, sets))[1]):
            return "a file is missing"
        if changed := [key for key in ("code", "data") if then.get(key) != now[key]]:
            return f"the training's {' and '.join(changed)} changed"
    return ""


@cache
def _fingerprint(name: str) -> list[Any]:
    """The pinned files, whose they are, and the code that takes signals and references from them.

    It holds no computed number, whose last digit could depend on the processor.
    """
    module = DATASETS.load(name)
    loading = syntax_hash(DATASETS.find(name), "load", imports=False, skip=("SOURCE",))
    windows = syntax_hash(located("wearlab.kinds.heart_rate.segment"), "window_rates")
    return [module.SOURCE.checksums, module.subjects(), loading, windows]


def _digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]
