"""Tables that studies of every kind have."""

from wearlab.outputs.spec import TableSpec

EXCLUSIONS = TableSpec("exclusions", "What was left out, at which stage, and why.", "exclusions")
