"""The two stages of a kind that has no rules of its own.

Its ``study.py`` defines both. Each returns its rows by ``Table``, and may add ``EXCLUSIONS``:

    measure(shard, settings)                one shard's signals to the tables in ``Kind.measured``
    conclude(measured, subjects, settings)  all shards' to the tables that the outputs read

A kind with no dataset gets ``(part, parts)`` in place of a shard.
"""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from wearlab.errors import CodeError
from wearlab.plugins import blamed_on_code, located, resolve
from wearlab.store.exclusions import gathered, nothing_left
from wearlab.store.parquet import read_by_stamp
from wearlab.store.shard import Shard, Tables
from wearlab.store.signals import Store
from wearlab.store.tables import CLOCKS, EXCLUSIONS, SUBJECTS, TRIALS


def read_shard(inputs: Any, public_name: str = "") -> Shard:
    return Shard(
        Store(*inputs.store),
        TRIALS.read(inputs.trials),
        SUBJECTS.read(inputs.subjects),
        EXCLUSIONS.read(inputs.exclusions),
        public_name,
    )


def measure(study: str, settings: dict[str, Any], shard: Any, outputs: Mapping[str, str]) -> None:
    _write(
        {EXCLUSIONS: EXCLUSIONS.frame()} | _run(study, "measure", shard, settings), study, outputs
    )


def conclude(
    study: str, settings: dict[str, Any], names: list[str], inputs: Any, outputs: Mapping[str, str]
) -> None:
    measured = {
        name: pd.concat(map(read_by_stamp, inputs[name]), ignore_index=True) for name in names
    }
    listed = EXCLUSIONS.read([*inputs.listed, *inputs.exclusions])
    clocks = CLOCKS.read(inputs.clocks)
    if all(rows.empty for rows in measured.values()):
        raise nothing_left(gathered(listed, clocks))
    tables = _run(study, "conclude", measured, SUBJECTS.read(inputs.subjects), settings)
    listed = EXCLUSIONS.concat([listed, tables.get(EXCLUSIONS, EXCLUSIONS.frame())])
    _write(tables | {EXCLUSIONS: gathered(listed, clocks)}, study, outputs)


def _run(study: str, stage: str, *arguments: Any) -> Tables:
    with blamed_on_code(located(study)):
        return resolve(f"{study}:{stage}")(*arguments)


def _write(tables: Tables, study: str, outputs: Mapping[str, str]) -> None:
    by_name = {table.name: table for table in tables}
    for name, path in outputs.items():
        if name not in by_name:
            fix = "Return it, or correct the name in __init__.py."
            raise CodeError(f"it returns no table '{name}'", fix, located(study))
        by_name[name].write(tables[by_name[name]], path)
