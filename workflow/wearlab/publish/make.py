"""Call the function that a declaration names, and keep a table that it builds for the report."""

from collections.abc import Collection, Mapping
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from wearlab.files import PathLike, atomic
from wearlab.plugins import blamed_on_code, located, resolve
from wearlab.store.parquet import Table, read_by_stamp


def make(
    function: str,
    reads: str,
    arguments: dict[str, Any],
    paths: Mapping[str, str],
    published: Collection[str] | None = None,
) -> Any:
    """``published`` names the only columns of the subjects sheet that the function may see."""
    tables = [read_by_stamp(paths[name]) for name in reads.split()]
    if published is not None:
        tables = [_only(table, published) for table in tables]
    if not function:
        return tables[0]
    with blamed_on_code(located(function)):
        return resolve(function)(*tables, **arguments)


def _only(table: pd.DataFrame, published: Collection[str]) -> pd.DataFrame:
    """A stored row that tells of a column of the subjects sheet names it as its ``attribute``."""
    if "attribute" not in table:
        return table
    return table[table.attribute.isin(["", "subject", *published])].reset_index(drop=True)


def write_typed(table: pd.DataFrame, name: str, path: PathLike) -> None:
    """Without the column of source files, which can hold a person's name."""
    table = table.drop(columns="file", errors="ignore")
    mixed = [c for c in table if pd.api.types.infer_dtype(table[c]) in ("mixed", "mixed-integer")]
    texts = {column: table[column].map(str, na_action="ignore") for column in mixed}
    typed = pa.Table.from_pandas(table.assign(**texts), preserve_index=False)
    stamp = Table(f"published_{name}", "").schema.metadata
    with atomic(path) as scratch:
        pq.write_table(typed.replace_schema_metadata(stamp), scratch)
