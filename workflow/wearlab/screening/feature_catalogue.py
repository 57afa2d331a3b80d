"""Find feature sets by file name."""

from inspect import signature
from os import PathLike
from pathlib import Path
from types import ModuleType
from typing import Any

from wearlab.errors import InputError, suggest
from wearlab.plugins import blamed_on_code, discover, import_file

BUILT_IN = Path(__file__).parent / "feature_sets"


def available(extra_folder: str | PathLike[str] | None = None) -> dict[str, Path]:
    """Every feature set's file by name. One in ``extra_folder`` hides a built-in namesake."""
    return discover(BUILT_IN, extra_folder)


def load(name: str, extra_folder: str | PathLike[str] | None = None) -> ModuleType:
    files = available(extra_folder)
    if name not in files:
        raise InputError(f"unknown feature set '{name}'", suggest(name, files))
    with blamed_on_code(files[name]):
        module = import_file(files[name], BUILT_IN, "wearlab.screening.feature_sets")
    if not callable(getattr(module, "features", None)):
        fix = "See docs/methods/features.md."
        raise InputError("it defines no function 'features'", fix, files[name])
    return module


def check_parameters(name: str, module: ModuleType, parameters: dict[str, Any]) -> None:
    known = list(signature(module.features).parameters)[2:]
    for key in parameters:
        if key not in known:
            raise InputError(f"feature set {name} has no parameter '{key}'", suggest(key, known))
