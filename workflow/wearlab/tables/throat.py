"""The tables of throat studies. All but the first are a screening study's, by other names."""

from copy import copy

from wearlab.tables import screening
from wearlab.tables.table import Table


def _like(table: Table) -> Table:
    own = copy(table)
    own.name = f"throat_{table.name}"
    own.schema = table.schema.with_metadata(table.schema.metadata | {b"wearlab.table": own.name})
    return own


COLOURS = Table("throat_colours", "subject feature value:float")  # a value for each photograph
MODEL_SCORES = _like(screening.MODEL_SCORES)
PREDICTIONS = _like(screening.PREDICTIONS)
PERMUTATIONS = _like(screening.PERMUTATIONS)
COHORT_COUNTS = _like(screening.COHORT_COUNTS)
