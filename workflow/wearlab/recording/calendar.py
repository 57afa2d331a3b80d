"""Days, nights and epochs by the local clock, so that a day may last 23 or 25 hours."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta, tzinfo
from itertools import pairwise

import numpy as np

from wearlab.arrays import Floats
from wearlab.recording.trial import Span

DAY, NIGHT = "day", "night"


@dataclass(frozen=True)
class Calendar:
    zone: tzinfo
    night_h: tuple[float, float]
    start_s: float  # of the session, whose date is day 1

    def local(self, time_s: float) -> datetime:
        return datetime.fromtimestamp(time_s, self.zone)

    def number(self, day: date) -> int:
        return (day - self.local(self.start_s).date()).days + 1

    def dates(self, spans_s: Floats) -> list[date]:
        """Those that the spans touch."""
        ends = [(self.local(a).date(), self.local(max(a, b - 1e-3)).date()) for a, b in spans_s]
        return sorted({a + timedelta(n) for a, b in ends for n in range((b - a).days + 1)})

    def whole_day(self, day: date) -> Span:
        return self._at(day, 0), self._at(day, 24)

    def night(self, day: date) -> Span:
        """The one that ends on this date."""
        opens_h, closes_h = self.night_h
        return self._at(day, opens_h - 24 * (opens_h > closes_h)), self._at(day, closes_h)

    def days_and_nights(self, dates: list[date]) -> Iterator[tuple[str, str, float, float]]:
        """The name, activity, start and end of every one that may overlap these dates."""
        for day in sorted({each + timedelta(shift) for each in dates for shift in (-1, 0, 1)}):
            (dusk_s, dawn_s), number = self.night(day), self.number(day)
            yield f"{NIGHT} {number}", NIGHT, dusk_s, dawn_s
            yield f"{DAY} {number}", DAY, dawn_s, self.night(day + timedelta(1))[0]

    def epochs(self, day: date, epoch_s: float) -> list[Span]:
        """They count from midnight."""
        start_s, end_s = self.whole_day(day)
        return list(pairwise([*np.arange(start_s, end_s, epoch_s), end_s]))

    def _at(self, day: date, hour: float) -> float:
        """A time that comes twice is the first; one that is skipped moves on with the clocks."""
        return (datetime.combine(day, time(), self.zone) + timedelta(hours=hour)).timestamp()
