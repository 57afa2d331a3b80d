"""Methods that are one file each: find them by file name, and import them."""

import sys
from functools import cache
from importlib import import_module
from importlib.util import module_from_spec, spec_from_file_location
from os import PathLike
from pathlib import Path
from types import ModuleType


def discover(built_in: Path, extra_folder: str | PathLike[str] | None = None) -> dict[str, Path]:
    """Every file by name. One in ``extra_folder`` hides a built-in one of its name."""
    folders = [built_in] if extra_folder is None else [built_in, Path(extra_folder)]
    files = (path for folder in folders for path in sorted(folder.glob("*.py")))
    return {path.stem: path for path in files if not path.stem.startswith(("_", "."))}


def import_file(path: Path, built_in: Path, package: str) -> ModuleType:
    """The module in ``path``. ``package`` is the import name of the folder ``built_in``."""
    if path.parent == built_in:
        return import_module(f"{package}.{path.stem}")
    return _execute(path, f"{package.replace('.', '_')}_{path.stem}", path.stat().st_mtime_ns)


@cache
def _execute(path: Path, name: str, _modified_ns: int) -> ModuleType:
    spec = spec_from_file_location(name, path)
    assert spec is not None and spec.loader is not None
    module = sys.modules[spec.name] = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
