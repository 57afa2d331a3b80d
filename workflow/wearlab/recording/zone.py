"""Which time zone a person lived in during a session."""

from collections.abc import Iterable
from datetime import datetime, timedelta, tzinfo
from zoneinfo import ZoneInfo

from wearlab.errors import InputError
from wearlab.text.clock import zone_named

_HALF_YEAR_S = 183 * 86400.0
_FIX = "Give `timezone` in config.yaml or, for each person, in the subjects sheet."


def own_zone(of_person: str, of_files: Iterable[str], default: str, at_s: float) -> str:
    """The subjects sheet's zone, or else that of the session's files, or else the config's.

    A file's zone says how its device's clock was set. So UTC, or an offset that a named zone has in
    summer or in winter, gives way to that named zone, which knows when the clocks change.
    """
    if of_person:
        zone_named(of_person)
        return of_person
    stated = {zone_named(name): name for name in sorted(set(of_files) - {""})}
    places = {zone: name for zone, name in stated.items() if _is_place(zone)}
    if not places and default:
        places = {zone_named(default): default}
    explained = {_offset(zone, at_s + shift_s) for zone in places for shift_s in (0, _HALF_YEAR_S)}
    offsets = {
        _offset(zone, at_s): name
        for zone, name in stated.items()
        if not _is_place(zone) and _offset(zone, at_s) not in {timedelta(0), *explained}
    }
    if any(map(_is_place, stated)):
        candidates = {_offset(zone, at_s): name for zone, name in places.items()} | offsets
        names = list(candidates.values())
    else:
        names = list(offsets.values()) or list(places.values()) or list(stated.values())[:1]
    if not names:
        raise InputError("its days and nights need a timezone, and none is known", _FIX)
    if len(names) > 1:
        cause = f"its days and nights need one timezone, and its files state {' and '.join(names)}"
        raise InputError(cause, "Give this person's `timezone` in the subjects sheet.")
    return names[0]


def _is_place(zone: tzinfo) -> bool:
    """Such as America/Chicago, and unlike UTC or +09:00."""
    return isinstance(zone, ZoneInfo) and "/" in zone.key and not zone.key.startswith("Etc/")


def _offset(zone: tzinfo, at_s: float) -> timedelta | None:
    return datetime.fromtimestamp(at_s, zone).utcoffset()
