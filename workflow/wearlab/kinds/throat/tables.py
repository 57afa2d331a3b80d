"""The tables of throat studies: the colours, then the shared ones under other names."""

from copy import copy

from wearlab.designs.classification import tables as shared
from wearlab.store.parquet import Table


def _like(table: Table) -> Table:
    own = copy(table)
    own.name = f"throat_{table.name}"
    own.schema = table.schema.with_metadata(table.schema.metadata | {b"wearlab.table": own.name})
    return own


COLOURS = Table("throat_colours", "subject feature value:float")  # a value for each photograph
DUPLICATES = Table("throat_duplicates", "group subject label:bool")
MODEL_SCORES = _like(shared.MODEL_SCORES)
PREDICTIONS = _like(shared.PREDICTIONS)
PERMUTATIONS = _like(shared.PERMUTATIONS)
COHORT_COUNTS = _like(shared.COHORT_COUNTS)
