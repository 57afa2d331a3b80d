"""The tables that a throat study has beyond those of any study that classifies."""

from wearlab.store.parquet import Table

COLOURS = Table("throat_colours", "subject feature value:float")  # a value for each photograph
DUPLICATES = Table("throat_duplicates", "group subject label:bool")
