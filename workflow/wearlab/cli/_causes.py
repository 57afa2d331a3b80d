"""From all that a run would leave out to the few causes of it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from wearlab.cli._values import STAGE, ValueCheck
from wearlab.errors import some

_ORDER = {"reading": 0, STAGE: 0, "alignment": 1, "check": 2}  # each can cause those after it
_LAST = 3


def causes(exclusions: pd.DataFrame, streams: pd.DataFrame) -> list[str]:
    """A line for each problem, but for those that follow from another."""
    repeated = exclusions.duplicated(["stage", "session", "device", "site"])
    told = (exclusions.stage != "sheet") & ~(repeated & (exclusions.stage == "check"))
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
    return effect.stage != "check" and (sensor not in scored or not effect.device)


def _place(what: str, trials: list[str]) -> str:
    named = f"trial{'s' * (len(trials) > 1)} {some(trials)}" if trials else ""
    return ", ".join(filter(None, [what, named])) or "all"


@dataclass
class Copies:
    """Recordings that stand under more than one subject."""

    _holders: dict[Any, dict[str, Any]] = field(default_factory=lambda: defaultdict(dict))

    def add(self, subject: str, value_check: ValueCheck, trials: pd.DataFrame) -> None:
        for fingerprint, (session, start_s) in value_check.fingerprints.items():
            own = trials[trials.session == session]
            self._holders[fingerprint][subject] = own[["start_s", "end_s"]].to_numpy().T - start_s

    def problems(self) -> Iterator[str]:
        sets = {tuple(shared) for own in self._holders.values() if (shared := _sharing(own))}
        for subjects in sorted(sets):
            yield f"one recording is listed under several subjects: {some(subjects)}. List it once."


def _sharing(trials: dict[str, Any]) -> list[str]:
    """People may take turns with one device. Then their trials cover different parts of it."""

    def overlap(one: Any, other: Any) -> bool:
        if not (len(one[0]) and len(other[0])):
            return True
        return bool(((one[0][:, None] < other[1]) & (other[0] < one[1][:, None])).any())

    return [a for a in trials if any(overlap(trials[a], trials[b]) for b in trials if b != a)]
