"""Whether a stored file is what its rule would make today, by Snakemake's notes on its job.

To ask Snakemake itself takes longer than most methods do. Notes that cannot be read prove nothing.
"""

import json
from base64 import urlsafe_b64encode
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from wearlab.files import sha256
from wearlab.plan.code import code_hash
from wearlab.plan.datasets import Dataset
from wearlab.plan.study import Study

_NOTES = Path(".snakemake", "metadata")
Made = tuple[str, list[Any]]  # a job's output, and the parameters that it would have today


def is_current(path: str, parameters: Iterable[Any]) -> bool | None:
    """Made with these parameters, from inputs that are still the same; None if nothing shows it."""
    if not (output := Path(path)).exists():
        return False
    try:
        notes = json.loads((_NOTES / urlsafe_b64encode(path.encode()).decode()).read_bytes())
        sums, made_s = notes["input_checksums"], output.stat().st_mtime
        if (
            notes["incomplete"]
            or any(repr(parameter) not in notes["params"] for parameter in parameters)
            or any(_has_changed(Path(file), made_s, sums.get(file)) for file in notes["input"])
        ):
            return False
        return True if output.is_dir() or made_s <= notes["endtime"] else None
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return None


def study_jobs(study: Study) -> Iterator[Made]:
    """Those that lead to a heart-rate study's segments, and that read all that it learns from."""
    for dataset in study.datasets:
        yield from _dataset_jobs(dataset)
    timing = [study.settings["window_s"], study.settings["step_s"], code_hash("segment.py")]
    for shard in study.shards:
        for table in ("segments", "references"):
            yield f"results/{study.name}/data/{table}/{shard}.parquet", timing


def _dataset_jobs(dataset: Dataset) -> Iterator[Made]:
    reading, aligning = code_hash("ingest.py", *dataset.code), code_hash("align.py")
    for shard, subjects in dataset.shards.items():
        if dataset.origin == "simulated" and Path(dataset.inputs(shard)[0]).exists():
            code = code_hash("simulate.py", dataset.simulation["cohort"])
            yield dataset.inputs(shard)[0], [subjects, dataset.simulation, code]
        folder = f"results/data/{dataset.name}/{shard}"
        yield f"{folder}/signals.parquet", [dataset.source(shard), reading]
        yield f"{folder}/clocks.parquet", [aligning]


def _has_changed(file: Path, made_s: float, checksum: str | None) -> bool:
    if not file.exists() or file.stat().st_mtime <= made_s:
        return False
    return not (checksum and file.is_file() and checksum == f"sha256:{sha256(file)}")
