"""Call the function that a table's or figure's declaration names."""

from collections.abc import Mapping
from typing import Any

from wearlab.plugins import blamed_on_code, located, resolve
from wearlab.store.parquet import read_by_stamp


def make(function: str, reads: str, arguments: dict[str, Any], paths: Mapping[str, str]) -> Any:
    tables = [read_by_stamp(paths[name]) for name in reads.split()]
    if not function:
        return tables[0]
    with blamed_on_code(located(function)):
        return resolve(function)(*tables, **arguments)
