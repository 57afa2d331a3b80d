"""From all that a run would leave out to the few causes of it."""

from collections import defaultdict
from typing import Any

import pandas as pd

from wearlab.cohort import BY_USER, CHECKS
from wearlab.errors import some

_ORDER = {"reading": 0, CHECKS: 0, "alignment": 1}  # each can cause those after it
_LAST = 2


def causes(exclusions: pd.DataFrame, streams: pd.DataFrame) -> list[str]:
    """A line for each problem, but for those that follow from another."""
    told = ~exclusions.stage.isin(BY_USER)
    rows: list[Any] = list(exclusions[told].itertuples())
    scored = streams[streams.role != "reference"].itertuples()
    sensors = {(stream.session, stream.device, stream.site) for stream in scored}
    places: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for row in rows:
        if not any(_explains(other, row, sensors) for other in rows if other.stage in _ORDER):
            what = row.file or ", ".join(filter(None, [row.device, row.site]))
            places[row.reason][what] += [row.trial] * bool(row.trial)
    return [
        f"{some((_place(what, trials) for what, trials in own.items()), 3)}: {reason}"
        for reason, own in places.items()
    ]


def _explains(cause: Any, effect: Any, scored: set[tuple[Any, ...]]) -> bool:
    if cause.session != effect.session or _ORDER[cause.stage] >= _ORDER.get(effect.stage, _LAST):
        return False
    sensor = cause.session, cause.device, cause.site
    if sensor == (effect.session, effect.device, effect.site):
        return True
    # Trials are scored, and clocks are found, by the reference.
    return sensor not in scored or not effect.device


def _place(what: str, trials: list[str]) -> str:
    named = f"trial{'s' * (len(trials) > 1)} {some(trials)}" if trials else ""
    return ", ".join(filter(None, [what, named])) or "all"
