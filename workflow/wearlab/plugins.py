"""Methods that are one file each: find them by file name, and import them."""

import hashlib
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from importlib.util import module_from_spec, spec_from_file_location
from os import PathLike
from pathlib import Path
from types import ModuleType

from wearlab.errors import InputError


def discover(built_in: Path, extra_folder: str | PathLike[str] | None = None) -> dict[str, Path]:
    """Every file by name. One in ``extra_folder`` hides a built-in one of its name."""
    folders = [built_in] if extra_folder is None else [built_in, Path(extra_folder)]
    files = (path for folder in folders for path in sorted(folder.glob("*.py")))
    return {path.stem: path for path in files if not path.stem.startswith(("_", "."))}


def import_file(path: Path, built_in: Path, package: str) -> ModuleType:
    """The module in ``path``. ``package`` is the import name of the folder ``built_in``."""
    if path.parent == built_in:
        return import_module(f"{package}.{path.stem}")
    return _execute(path.resolve(), path.stat().st_mtime_ns)


@contextmanager
def blamed_on_code(path: Path, during: str = "") -> Iterator[None]:
    """Tell an exception in a method's file as one line, with the last of its lines that ran."""
    try:
        yield
    except InputError:
        raise
    except SyntaxError as error:
        raise InputError(
            f"line {error.lineno}: {error.msg}", "Correct it.", error.filename
        ) from None
    except Exception as error:
        folder = path.resolve().parent
        frames = traceback.extract_tb(error.__traceback__)
        if not (own := [f for f in frames if Path(f.filename).resolve().is_relative_to(folder)]):
            raise
        cause = f"line {own[-1].lineno}: {type(error).__name__}: {error} {during}".strip()
        fix = "Correct it."
        if isinstance(error, ModuleNotFoundError):
            fix = f"Install it with `{sys.executable} -m pip install`."
        file = path.parent / Path(own[-1].filename).resolve().relative_to(folder)
        raise InputError(cause, fix, file) from error


@cache
def _execute(path: Path, _modified_ns: int) -> ModuleType:
    """Run a file as part of its folder, so that it can import its neighbours in either way."""
    package = f"wearlab_own_{hashlib.sha256(bytes(path.parent)).hexdigest()[:8]}"
    sys.modules.setdefault(package, ModuleType(package)).__path__ = [str(path.parent)]
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))  # last, so that it hides no library
    spec = spec_from_file_location(f"{package}.{path.stem}", path)
    assert spec is not None and spec.loader is not None
    module = sys.modules[spec.name] = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
