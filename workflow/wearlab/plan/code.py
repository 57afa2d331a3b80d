"""A fingerprint of the code that a rule runs, since Snakemake does not follow imports."""

import hashlib
import re
from contextlib import suppress
from functools import cache
from pathlib import Path

import wearlab
from wearlab.locations import PACKAGE, SCRIPTS

# A pattern rather than a parser: this runs over the whole package at every start.
_IMPORT = re.compile(r"^\s*(?:from ([\w.]+) import (\([^)]*\)|.*)|import ([\w.]+))", re.MULTILINE)


def code_hash(script: str, *others: str | Path, data: bool = True) -> str:
    """Changes when the script, the other files or modules, or anything of ours they import does.

    ``data`` counts their trained models too, which training itself must not depend on.
    """
    pending = [SCRIPTS / script]
    for other in others:
        pending += [other] if isinstance(other, Path) else _files(other.partition(":")[0])
    digests = [digest for path, digest in _reach(pending).items() if data or path.suffix == ".py"]
    return hashlib.sha256("".join(sorted(digests)).encode()).hexdigest()[:16]


def drop_stale_compilations() -> None:
    """Numba's disk cache notices an edit to a function's own file, but not to one that it calls."""
    for index in PACKAGE.glob("*/__pycache__/*.nbi"):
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
        for module, names, plain in _IMPORT.findall(content.decode(errors="replace")):
            imported += _files(module or plain)
            imported += [f for n in re.findall(r"\w+", names) for f in _files(f"{module}.{n}")]
        # A data file that bears a module's name, such as a trained model, belongs to it.
        imported += [data for data in path.parent.glob(f"{path.stem}.*") if data.suffix == ".npz"]
    return hashlib.sha256(content).hexdigest(), imported


@cache
def _files(module: str) -> list[Path]:
    package, _, rest = module.partition(".")
    if package != "wearlab":
        return []
    if not rest:  # a user's file that calls the public interface
        return [file for home in set(wearlab._HOMES.values()) for file in _files(home)]
    stem = PACKAGE.joinpath(*rest.split("."))
    return [file for file in (stem.with_suffix(".py"), stem / "__init__.py") if file.is_file()]
