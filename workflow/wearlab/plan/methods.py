"""The heart-rate methods that a config names, resolved to estimators."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from wearlab.errors import InputError, suggest
from wearlab.files import sha256
from wearlab.kinds import Kind
from wearlab.methods.heart_rate.declared import Estimator, Info, describe
from wearlab.plan.config import FILE
from wearlab.plugins import ESTIMATORS, located, reference

# What stands for the estimator of a table.
_IMPORTED = Estimator(
    located("wearlab.designs.agreement.estimates.imported"), Info(), {}, has_fit=False
)


@dataclass(frozen=True)
class PlannedMethod:
    name: str
    estimator: Estimator
    parameters: dict[str, Any]
    bpm_range: list[float] | None
    folds: int | str
    train_on: list[str]
    table: str = ""  # of estimates made elsewhere
    by_session: dict[str, dict[str, Any]] = field(default_factory=dict)  # over its parameters
    shipped: dict[str, Any] = field(default_factory=dict)  # which shipped models stand for training

    @property
    def learns(self) -> bool:
        return self.estimator.learns(self.parameters) and not self.train_on

    def settings(self, study: dict[str, Any]) -> dict[str, Any]:
        """All that decides its estimates in a study, and nothing else."""
        if self.table:
            timing = {key: study[key] for key in ("window_s", "step_s")}
            return {"name": self.name, "table": self.table, "sha256": sha256(self.table), **timing}
        return {
            "name": self.name,
            "estimator": reference(self.estimator.path),
            "parameters": self.parameters,
            "bpm_range": self.bpm_range,
            "window_s": study["window_s"],
            "step_s": study["step_s"],
        } | {key: own for key in ("by_session", "shipped") if (own := getattr(self, key))}


def study_methods(config: dict[str, Any], kind: Kind, settings: dict[str, Any]) -> list[str]:
    """The methods that a study runs."""
    for name in kind.compared(settings):
        plan_method(config, name)  # refuses a misspelt name
    return kind.methods(settings, config["methods"]) if kind.methods else []


def _plan_table(name: str, variant: dict[str, Any]) -> PlannedMethod:
    if others := sorted(variant.keys() - {"table"}):
        raise InputError(f"variants.{name}: a table takes no {others[0]}", "Remove it.", FILE)
    if not Path(table := variant["table"]).is_file():
        raise InputError(f"variants.{name}.table '{table}' is not a file", "Check the path.", FILE)
    return PlannedMethod(name, _IMPORTED, {}, None, 0, [], table)


def plan_method(config: dict[str, Any], name: str) -> PlannedMethod:
    folder = config.get("estimator_folder")
    if name not in (known := [*config["variants"], *ESTIMATORS.files(folder)]):
        raise InputError(f"unknown method '{name}'", suggest(name, known), FILE)
    variant = config["variants"].get(name, {})
    if "table" in variant:
        return _plan_table(name, variant)
    parameters, folds = variant.get("parameters", {}), variant.get("folds", 5)
    try:
        estimator = describe(ESTIMATORS.find(variant.get("estimator", name), folder))
        estimator.settings(parameters)
    except InputError as error:
        if error.file is not None:
            raise
        raise InputError(f"variants.{name}: {error.cause}", error.fix, FILE) from None
    if (limits := variant.get("bpm_range")) and limits[0] + 10 > limits[1]:
        fix = "Give [lowest, highest], at least 10 bpm apart."
        raise InputError(f"variants.{name}.bpm_range is {limits}", fix, FILE)
    if (train_on := variant.get("train_on", [])) and not estimator.has_fit:
        raise InputError(
            f"variants.{name}: {estimator.name} does not learn", "Remove train_on.", FILE
        )
    return PlannedMethod(name, estimator, parameters, limits, folds, train_on)
