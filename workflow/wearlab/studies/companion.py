"""The two stages of a companion study.

``wearlab.studies.<kind>`` defines both, and each returns its rows by ``Table``:

    measure(shard, settings)               one shard's signals to the tables in MEASURED
    conclude(measured, subjects, settings)  all shards' to the tables that the outputs read
"""

from collections.abc import Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import Any

import pandas as pd

from wearlab.studies.exclusions import gathered, nothing_left
from wearlab.tables.clocks import CLOCKS
from wearlab.tables.data import EXCLUSIONS, SUBJECTS, TRIALS
from wearlab.tables.store import Store
from wearlab.tables.table import Table, read_by_stamp

Tables = dict[Table, pd.DataFrame]


@dataclass(frozen=True)
class Shard:
    store: Store
    trials: pd.DataFrame
    subjects: pd.DataFrame
    listed: pd.DataFrame  # the dataset's exclusions, among them those of the user's sheet


def measure(settings: dict[str, Any], inputs: Any, outputs: Mapping[str, str]) -> None:
    shard = Shard(
        Store(*inputs.store),
        TRIALS.read(inputs.trials),
        SUBJECTS.read(inputs.subjects),
        EXCLUSIONS.read(inputs.exclusions),
    )
    tables = import_module(f"wearlab.studies.{settings['kind']}").measure(shard, settings)
    for table, rows in ({EXCLUSIONS: EXCLUSIONS.frame()} | tables).items():
        table.write(rows, outputs[table.name])


def conclude(
    settings: dict[str, Any], names: list[str], inputs: Any, outputs: Mapping[str, str]
) -> None:
    measured = {
        name: pd.concat(map(read_by_stamp, inputs[name]), ignore_index=True) for name in names
    }
    listed = EXCLUSIONS.read([*inputs.listed, *inputs.exclusions])
    exclusions = gathered(listed, CLOCKS.read(inputs.clocks))
    if all(rows.empty for rows in measured.values()):
        raise nothing_left(exclusions)
    study = import_module(f"wearlab.studies.{settings['kind']}")
    tables = study.conclude(measured, SUBJECTS.read(inputs.subjects), settings)
    for table, rows in (tables | {EXCLUSIONS: exclusions}).items():
        table.write(rows, outputs[table.name])
