"""Which files in results/ and logs/ wearlab wrote, and which of them the config no longer makes."""

import hashlib
import json
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from wearlab.plan.methods import study_methods
from wearlab.plan.plan import Plan

RESULTS, LOGS = Path("results"), Path("logs")
_SHARED = ("check", "data", "models", "raw", "releases", "summary")
# What only its place can vouch for: simulated exports, models to ship, and a killed job's scratch.
_BY_PLACE = re.compile(
    r"results/raw/[\w-]+/(\d+|\.\d+\.part)/"
    r"(S\d+/.+|(recordings|trials|subjects|exclusions)\.csv|\.snakemake_timestamp)"
    r"|results/[\w-]+/data/figures\.json"
    r"|results/models/\w+\+[^/]+\.npz"
    r"|results/.+/\.[\w-]+\.(parquet|csv|tex|txt|pdf|png|json)\.part"
)
_BESIDE_OUTPUTS = ("data/provenance.json", "data/figures.json", "citation.bib")
_LOG = re.compile(rb"[\d :,-]+ INFO started ")


def timeline_path(dataset: str, subject: str) -> Path:
    """Named by the ID where it is safe as a name, and else by what is safe of it, made unique."""
    safe = re.sub(r"[^\w-]|^-", "_", subject)[:60]
    mark = "" if safe == subject else f"-{hashlib.sha256(subject.encode()).hexdigest()[:6]}"
    return RESULTS / "check" / dataset / f"{safe}{mark}.png"


def read_json(path: Path) -> dict[str, Any]:
    """Of a study's record or a release's manifest; empty if it is neither."""
    with suppress(OSError, ValueError, TypeError, KeyError):
        if (content := json.loads(path.read_bytes()))["format_version"] == 1:
            return content
    return {}


def record_path(study: str) -> Path:
    return RESULTS / study / "data" / "provenance.json"


def record_of(study: str) -> dict[str, Any]:
    return read_json(record_path(study))


def is_study(name: str) -> bool:
    """Not so for a user's copy of one, whose record gives it away."""
    return name not in _SHARED and record_of(name).get("study", name) == name


def stored_studies() -> list[str]:
    return sorted(name for path in RESULTS.glob("*/data") if is_study(name := path.parts[1]))


def stamp(path: Path) -> str:
    """The name of the table in one of our Parquet files; empty for any other file."""
    with suppress(OSError, pa.ArrowException):
        return (pq.read_schema(path).metadata or {}).get(b"wearlab.table", b"").decode()
    return ""


def files_in(path: Path) -> list[Path]:
    return [path] if path.is_file() else sorted(f for f in path.rglob("*") if not f.is_dir())


def written(path: Path) -> list[Path]:
    """The files at or below a path that wearlab wrote. A release's are never among them."""
    return [file for file in files_in(path) if file.is_file() and _is_ours(file)]


def _is_ours(file: Path) -> bool:
    top, owner, *rest = file.parts
    if top == LOGS.name:
        return file.suffix == ".log" and bool(_LOG.match(_head(file)))
    if owner == "releases" or not (owner in _SHARED or is_study(owner)):
        return False
    if _BY_PLACE.fullmatch(file.as_posix()):
        return True
    if owner == "check":
        return b"Creator\0wearlab" in _head(file)
    if file.suffix == ".parquet":
        return (owner in ("data", "models") or rest[:1] == ["data"]) and bool(stamp(file))
    record = record_of(owner)
    return bool(record) and "/".join(rest) in [*record["outputs"], *_BESIDE_OUTPUTS]


def _head(file: Path) -> bytes:
    with file.open("rb") as opened:
        return opened.read(256)


def is_linked(path: Path) -> bool:
    return any(part.is_symlink() for part in (path, *path.parents))


def delete(files: Iterable[Path]) -> None:
    """Also the folders that this empties, and nothing behind a symbolic link."""
    for file in files:
        if not is_linked(file):
            file.unlink(missing_ok=True)
            with suppress(OSError):
                for folder in file.parents[:-2]:
                    folder.rmdir()


def shard_of(file: Path) -> str:
    """The shard that a stored file belongs to; empty if it is of a whole study."""
    name = file.parts[3] if file.parts[1] in ("data", "raw") else file.name
    return match[1] if (match := re.fullmatch(r"\.?(\d{3,})(\..*)?", name)) else ""


def leftovers(plan: Plan) -> list[Path]:
    """Of studies, datasets, methods and shards. What `only` leaves out is not among them."""
    return sorted(path for path in set(_unplanned(plan)) if written(path))


def _unplanned(plan: Plan) -> Iterator[Path]:
    studies = plan.config["studies"]
    yield from (RESULTS / name for name in stored_studies() if name not in studies)
    used = {study.get("dataset") for study in studies.values()}
    used |= {name for each in plan.config["variants"].values() for name in each.get("train_on", [])}
    for folder in (path for top in ("data", "raw", "check") for path in RESULTS.glob(f"{top}/*/")):
        if dataset := plan.datasets.get(folder.name):
            yield from (p for p in folder.glob("[0-9]*/") if p.name not in dataset.shards)
        elif folder.name not in used and "only" not in plan.config:
            yield folder
    if "only" not in plan.config:
        yield from (path for path in RESULTS.glob("models/*/") if path.name not in plan.trainings)
    for name, settings in studies.items():
        data = RESULTS / name / "data"
        methods = study_methods(plan.config, settings)
        for folder in data.glob("estimates/*/") if "extra_methods" in settings else []:
            if folder.name not in methods:
                yield folder
                yield from (data / top / f"{folder.name}.parquet" for top in ("folds", "models"))
        if study := plan.studies.get(name):
            shards = {"", *study.shards}
            yield from (file for file in data.rglob("*.parquet") if shard_of(file) not in shards)
