"""The checks that a user has overruled, by a dataset's key ``overrule``."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from wearlab.cohort import among


@dataclass(frozen=True)
class Overruled:
    """As they hold for one subject. An entry that leaves a key out holds for all of its kind."""

    entries: Sequence[dict[str, Any]] = ()
    subject: str = ""

    def covers(self, check: str, session: str, device: str = "", site: str = "") -> bool:
        place = {"subject": self.subject, "session": session, "device": device, "site": site}
        return any(
            entry["check"] == check
            and all(among(str(entry.get(key, "")), name) for key, name in place.items())
            for entry in self.entries
        )


def named(check: str, reason: str) -> str:
    """A reason that says which check to overrule, should the recording be right after all."""
    return f"{reason} (Check: {check}.)"
