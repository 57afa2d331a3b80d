"""Call the function that a table's or figure's declaration names."""

from collections.abc import Mapping
from pkgutil import resolve_name
from typing import Any

from wearlab.tables.table import read_by_stamp


def make(function: str, reads: str, arguments: dict[str, Any], paths: Mapping[str, str]) -> Any:
    tables = [read_by_stamp(paths[name]) for name in reads.split()]
    return resolve_name(function)(*tables, **arguments) if function else tables[0]
