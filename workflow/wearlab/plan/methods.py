"""The heart-rate methods that a config names, resolved to estimators."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from wearlab.errors import InputError, suggest
from wearlab.estimation.catalogue import Estimator, available, find
from wearlab.plan.config import FILE


@dataclass(frozen=True)
class PlannedMethod:
    name: str
    estimator: Estimator
    folder: str | None
    parameters: dict[str, Any]
    bpm_range: list[float] | None
    folds: int | str

    @property
    def learns(self) -> bool:
        return self.estimator.learns(self.parameters)

    def settings(self, study: dict[str, Any]) -> dict[str, Any]:
        """All that decides its estimates in a study, and nothing else."""
        return {
            "name": self.name,
            "estimator": self.estimator.name,
            "folder": self.folder,
            "parameters": self.parameters,
            "bpm_range": self.bpm_range,
            "window_s": study["window_s"],
            "step_s": study["step_s"],
        }


def study_methods(config: dict[str, Any], study: dict[str, Any]) -> list[str]:
    if "extra_methods" not in study:
        return []
    return list(dict.fromkeys([*study.get("methods", config["methods"]), *study["extra_methods"]]))


def plan_method(config: dict[str, Any], name: str) -> PlannedMethod:
    folder = config.get("estimator_folder")
    if folder is not None and not Path(folder).is_dir():
        raise InputError(f"estimator_folder '{folder}' is not a folder", "Check the path.", FILE)
    if name not in (known := [*config["variants"], *available(folder)]):
        raise InputError(f"unknown method '{name}'", suggest(name, known), FILE)
    variant = config["variants"].get(name, {})
    try:
        estimator = find(variant.get("estimator", name), folder)
        estimator.settings(variant.get("parameters", {}))
    except InputError as error:
        if error.file is not None:
            raise
        raise InputError(f"variants.{name}: {error.cause}", error.fix, FILE) from None
    if (limits := variant.get("bpm_range")) and limits[0] + 10 > limits[1]:
        fix = "Give [lowest, highest], at least 10 bpm apart."
        raise InputError(f"variants.{name}.bpm_range is {limits}", fix, FILE)
    own_folder = folder if folder and estimator.path.parent == Path(folder) else None
    parameters = variant.get("parameters", {})
    return PlannedMethod(name, estimator, own_folder, parameters, limits, variant.get("folds", 5))
