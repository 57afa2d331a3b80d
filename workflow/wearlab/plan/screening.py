"""What each stage of a screening study depends on, and the checks that the schema cannot make."""

from pathlib import Path
from typing import Any

from wearlab.errors import InputError, suggest
from wearlab.plan.config import FILE
from wearlab.screening.feature_catalogue import available

PERMUTATIONS_PER_JOB = 250
FEATURE_KEYS = ("signals", "rate_hz", "lowpass_hz", "phases", "feature_folder")
MODEL_KEYS = ("models", "selector", "seed")


def check_screening(name: str, settings: dict[str, Any]) -> None:
    def require(key: str, value: str, valid: Any) -> None:
        if value not in valid:
            raise InputError(f"studies.{name}.{key} names '{value}'", suggest(value, valid), FILE)

    sets = available(settings.get("feature_folder"))
    for phase, own in settings["phases"].items():
        require(f"phases.{phase}.feature_set", own["feature_set"], sets)
        if "span_s" in own and own["span_s"][0] >= own["span_s"][1]:
            cause = f"studies.{name}.phases.{phase}.span_s is {own['span_s']}"
            raise InputError(cause, "Give [from, to].", FILE)
    for model, own in settings["models"].items():
        for phase in own["phases"]:
            require(f"models.{model}.phases", phase, settings["phases"])
    featured = settings.setdefault("featured_model", list(settings["models"])[-1])
    require("featured_model", featured, settings["models"])
    for classifier in settings.setdefault("permuted_classifiers", settings["classifiers"][:1]):
        require("permuted_classifiers", classifier, settings["classifiers"])


def feature_code(settings: dict[str, Any]) -> list[Path]:
    sets = available(settings.get("feature_folder"))
    return [sets[phase["feature_set"]] for phase in settings["phases"].values()]


def permutation_jobs(settings: dict[str, Any]) -> int:
    return -(-settings["permutations"] // PERMUTATIONS_PER_JOB)
