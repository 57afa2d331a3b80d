"""A row of the exclusions sheet must name something, or what it meant would still be scored."""

from collections.abc import Iterator
from typing import Any

from wearlab.cohort import Exclusion, Item, Signal, Trial, among
from wearlab.errors import InputError, suggest

NARROWING = ("session", "device", "site", "trial")
Place = dict[str, str | None]  # None where a broken file hides the name


def places(items: list[Item]) -> Iterator[Place]:
    """Each sensor of one session, in each of its trials."""
    trials: list[str | None] = [
        n for t in items if isinstance(t, Trial) for n in (t.trial, t.activity)
    ]
    broken = any(isinstance(item, Exclusion) for item in items)
    for item in items:
        if isinstance(item, Signal | Exclusion):
            for trial in trials + [None] * broken:
                names = item.session, item.device or None, item.site or None, trial
                yield dict(zip(NARROWING, names, strict=True))


def check_row(row: dict[str, Any], found: list[Place]) -> None:
    for column in NARROWING:
        names = {name for place in found if (name := place[column])}
        found = [p for p in found if (name := p[column]) is None or among(row[column], name)]
        if row[column] and not found:
            cause = f"no {column} '{row[column]}' fits the row whose reason is '{row['reason']}'"
            raise InputError(cause, suggest(row[column], names), "the exclusions sheet")
