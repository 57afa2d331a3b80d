"""A fingerprint of the code that a rule runs, since Snakemake does not follow imports."""

import hashlib
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from glob import escape
from os.path import normpath
from pathlib import Path

import wearlab
from wearlab import extend, plugins
from wearlab.locations import PACKAGE, SCRIPTS

_LAZY = {"wearlab": wearlab._HOMES, "wearlab.extend": extend._HOMES}
# A pattern rather than a parser: this runs over the whole package at every start.
_IMPORT = re.compile(r"^\s*(?:from +([\w.]+) +)?import +(\([^)]*\)|.*)", re.MULTILINE)


def code_hash(script: str, *others: str | Path, data: bool = True) -> str:
    """Changes when the script, the files or references that its rule gives it, or their imports do.

    ``data`` counts their trained models too, which training itself must not depend on.
    """
    pending = [SCRIPTS / script]
    pending += [o if isinstance(o, Path) else plugins.located(o) for o in others if o]
    digests = [digest for path, digest in _reach(pending).items() if data or path.suffix == ".py"]
    return hashlib.sha256("".join(sorted(digests)).encode()).hexdigest()[:16]


def users_files(paths: list[Path]) -> list[Path]:
    """These files and all that they import or load by their own name, less wearlab's."""
    outside = [path for path in paths if not path.resolve().is_relative_to(PACKAGE)]
    return sorted(file for file in _reach(outside) if not file.is_relative_to(PACKAGE))


def drop_stale_compilations() -> None:
    """Numba's disk cache notices an edit to a function's own file, but not to one that it calls."""
    for index in PACKAGE.rglob("*.nbi"):
        module = index.parent.parent / f"{index.name.partition('.')[0]}.py"
        with suppress(OSError):
            if any(path.stat().st_mtime > index.stat().st_mtime for path in _reach([module])):
                index.unlink()


def _reach(pending: list[Path]) -> dict[Path, str]:
    """The checksum of these files and of all that they import."""
    digests: dict[Path, str] = {}
    while pending:
        if (path := pending.pop()) not in digests:
            digests[path], imported = _scan(path, path.stat().st_mtime_ns)
            pending += imported
    return digests


@cache
def _scan(path: Path, _modified_ns: int) -> tuple[str, list[Path]]:
    content = path.read_bytes()
    imported: list[Path] = []
    if path.suffix == ".py":
        is_ours = path.is_relative_to(PACKAGE) or path.is_relative_to(SCRIPTS)
        for module in _modules(content.decode(errors="replace")):
            imported += _files(module)
            if module.startswith(".") or not is_ours:
                imported += _neighbours(path, module)
        # A data file that bears a module's name, such as a trained model, belongs to it.
        namesakes = path.parent.glob(f"{escape(path.stem)}.*")
        imported += [
            f for f in namesakes if f.stem == path.stem and ".py" not in f.suffix and f.is_file()
        ]
        imported += path.with_suffix(".models").glob("*.npz")
    return hashlib.sha256(content).hexdigest(), imported


def _modules(source: str) -> Iterator[str]:
    """Every name in its import statements that could be a module."""
    for module, names in _IMPORT.findall(source):
        if module not in _LAZY:
            yield module
        prefix = module if module.endswith(".") or not module else f"{module}."
        yield from (prefix + name for name in re.findall(r"\w[\w.]*", names))


def _neighbours(path: Path, module: str) -> list[Path]:
    """The files near ``path`` that importing ``module`` from it would run."""
    name = module.lstrip(".")
    stem = path.parent.joinpath(*[".."] * (len(module) - len(name) - 1))
    files = [] if name or not module else [stem / "__init__.py"]
    for part in filter(None, name.split(".")):
        stem /= part
        files += [stem.with_suffix(".py"), stem / "__init__.py"]
    return [Path(normpath(file)) for file in files if file.is_file()]


@cache
def _files(module: str) -> list[Path]:
    """Those of ours that importing this name can run."""
    parent, _, name = module.rpartition(".")
    if module in _LAZY:
        return [plugins.located(home) for home in _LAZY[module].values()]
    if name in _LAZY.get(parent, {}):
        return [plugins.located(_LAZY[parent][name])]
    if parent == plugins.__name__ and isinstance(family := vars(plugins).get(name), plugins.Family):
        return list(family.files().values())
    is_ours = module.startswith("wearlab.") and plugins.located(module).is_file()
    return [plugins.located(module)] if is_ours else []
