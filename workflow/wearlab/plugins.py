"""The parts that are one file or one folder each: find them by name, and import them.

Code that imports a family from here can run any of its members, so its checksum covers them all.
A job that runs one member is given a reference to it instead: a module of ours by its dotted name
or a user's file by its path, with ``:function`` after it where one is meant.
"""

import hashlib
import re
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, is_dataclass
from functools import cache
from importlib import import_module
from importlib.util import module_from_spec, spec_from_file_location
from os import PathLike
from pathlib import Path
from types import ModuleType
from typing import Any

from wearlab.errors import CodeError, InputError, suggest
from wearlab.locations import PACKAGE

Folder = str | PathLike[str] | None


@dataclass(frozen=True)
class Family:
    """The members of one of our folders. A name that starts with ``_`` serves the others."""

    noun: str
    home: str
    pattern: str = "*.py"
    separator: str = "_"  # between the words of a name

    def files(self, folder: Folder = None) -> dict[str, Path]:
        """Each member by name. One in the user's ``folder`` hides ours of that name."""
        return {
            name.removesuffix(".py").replace("_", self.separator): path
            for home in (PACKAGE / self.home, *([] if folder is None else [Path(folder)]))
            for path in sorted(home.glob(self.pattern))
            if not (name := path.relative_to(home).parts[0]).startswith(("_", "."))
        }

    def find(self, name: str | PathLike[str], folder: Folder = None) -> Path:
        """The member with this name, or else the ``.py`` file with this path."""
        if str(name).endswith(".py"):
            if not Path(name).is_file():
                raise InputError(f"there is no such {self.noun} file", "Check the path.", name)
            return Path(name)
        if str(name) not in (files := self.files(folder)):
            raise InputError(f"unknown {self.noun} '{name}'", suggest(name, files))
        return files[str(name)]

    def load(self, name: str | PathLike[str], folder: Folder = None) -> ModuleType:
        return import_file(self.find(name, folder))


DATASETS = Family("dataset", "datasets", separator="-")
ESTIMATORS = Family("method", "estimators")
FEATURE_SETS = Family("feature set", "methods/screening/feature_sets")
KINDS = Family("kind", "kinds", "*/__init__.py")
READERS = Family("format", "readers")
SIMULATORS = Family("simulator", "simulate")


def reference(path: Path) -> str:
    """It names no folder of ours, so moving a checkout changes no job's parameters."""
    if not path.resolve().is_relative_to(PACKAGE):
        return str(path)
    parts = path.resolve().relative_to(PACKAGE.parent).with_suffix("").parts
    return ".".join(parts).removesuffix(".__init__")


def located(target: str) -> Path:
    """The file behind a reference."""
    module = target if target.endswith(".py") else target.rpartition(":")[0] or target
    if module.endswith(".py"):
        return Path(module)
    stem = PACKAGE.parent.joinpath(*module.split("."))
    return stem / "__init__.py" if (stem / "__init__.py").is_file() else stem.with_suffix(".py")


def resolve(target: str) -> Any:
    """The module or the function behind a reference."""
    path, (_, colon, name) = located(target), target.rpartition(":")
    if path.with_name("__init__.py").is_file():
        import_file(path.with_name("__init__.py"))
    module = import_file(path)
    if not colon or target.endswith(".py"):
        return module
    if not hasattr(module, name):
        raise CodeError(f"it does not define '{name}'", "Add it, or correct the name.", path)
    return getattr(module, name)


def import_file(path: Path) -> ModuleType:
    if not (name := reference(path)).endswith(".py"):
        return import_module(name)
    if not path.is_file():
        raise CodeError("there is no such file", "Add it, or correct the name.", path)
    with blamed_on_code(path):
        return _execute(path.resolve(), path.stat().st_mtime_ns)


@contextmanager
def blamed_on_code(path: Path, during: str = "") -> Iterator[None]:
    """Tell an exception in such a file as one line, with the last of its lines that ran."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except SyntaxError as error:
        raise CodeError(
            f"line {error.lineno}: {error.msg}", "Correct it.", error.filename
        ) from None
    except Exception as error:
        folder = path.resolve().parent
        frames = traceback.extract_tb(error.__traceback__)
        if _refused_arguments(error, path, frames):
            fix = _fix(error, "Give it the arguments that the manual shows.")
            raise CodeError(str(error), fix, path) from error
        if not (own := [f for f in frames if Path(f.filename).resolve().is_relative_to(folder)]):
            raise
        cause = f"line {own[-1].lineno}: {type(error).__name__}: {error} {during}".strip()
        file = path.parent / Path(own[-1].filename).resolve().relative_to(folder)
        raise CodeError(cause, _fix(error, "Correct it."), file) from error


def _refused_arguments(error: Exception, path: Path, frames: traceback.StackSummary) -> bool:
    """Whether we called one of the file's functions with arguments that it does not take."""
    called = re.match(r"(\w+)\(\) (missing|takes|got) ", str(error))
    if not (isinstance(error, TypeError) and called and path.is_file()):
        return False
    has_run = any(Path(frame.filename).resolve() == path.resolve() for frame in frames)
    return not has_run and f"def {called[1]}(".encode() in path.read_bytes()


def _fix(error: Exception, otherwise: str) -> str:
    if notes := getattr(error, "__notes__", None):
        return " ".join(notes)
    if isinstance(error, ModuleNotFoundError):
        return f"Correct the name, or install it with `{sys.executable} -m pip install`."
    if isinstance(error, AttributeError) and is_dataclass(error.obj):
        return suggest(error.name, (name for name in dir(error.obj) if not name.startswith("_")))
    return otherwise


@cache
def _execute(path: Path, _modified_ns: int) -> ModuleType:
    """Run a file as part of its folder, so that it can import its neighbours in either way."""
    package = f"wearlab_own_{hashlib.sha256(bytes(path.parent)).hexdigest()[:8]}"
    sys.modules.setdefault(package, ModuleType(package)).__path__ = [str(path.parent)]
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))  # last, so that it hides no library
    name = package if path.stem == "__init__" else f"{package}.{path.stem}"
    spec = spec_from_file_location(name, path)
    assert spec is not None and spec.loader is not None
    module = sys.modules[name] = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
