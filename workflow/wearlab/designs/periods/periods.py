"""The periods of one sensor's session, each named by its ``use``. All are measured in one pass."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.designs.rows import Row
from wearlab.recording.calendar import Calendar
from wearlab.recording.slots import Slots
from wearlab.recording.trial import Trial

_REST_S = 300.0
_MOST_MOMENTS, _SHORTEST_MOMENT_S = 300, 60.0  # of the timeline
_COLUMNS = ["use", "trial", "activity", "day", "clock_time", "weekday", "start_s", "end_s"]


def by_trials(trials: list[Trial], epoch_s: float) -> pd.DataFrame:
    rows = []
    moment_s = _moment_s(max(t.end_s for t in trials) - min(t.start_s for t in trials))
    for trial in sorted(trials, key=lambda trial: (trial.start_s, trial.trial)):
        names: Row = {"trial": trial.trial, "activity": trial.activity}
        span_s = trial.span_s
        rows.append(_period("trial", trial.start_s, trial.end_s, **names))
        starts_s = np.arange(trial.start_s, trial.end_s - epoch_s + 1e-3, epoch_s)
        rows += [_period("epoch", start_s, start_s + epoch_s, **names) for start_s in starts_s]
        rows += _moments(*span_s, moment_s)
    return pd.DataFrame(rows, columns=_COLUMNS)


def by_clock(spans_s: Floats, calendar: Calendar, epoch_s: float) -> pd.DataFrame:
    """Those that hold samples. The first and last day or night is cut to the recording."""
    ends_s, dates = (spans_s.min(), spans_s.max()), calendar.dates(spans_s)
    parts = pd.DataFrame(
        _period("trial", *np.clip(span_s, *ends_s), trial=trial, activity=activity)
        for trial, activity, *span_s in calendar.days_and_nights(dates)
    )
    parts = parts[parts.end_s > parts.start_s]
    rows = list(_moments(*ends_s, _moment_s(ends_s[1] - ends_s[0])))
    for date in dates:
        day = calendar.number(date)
        rows.append(_period("day", *calendar.whole_day(date), day=day, weekday=f"{date:%A}"))
        rows.append(_period("night", *calendar.night(date), day=day))
        rows += [_period("rest", *span_s, day=day) for span_s in calendar.epochs(date, _REST_S)]
        rows += [
            _period("epoch", *span_s, day=day, clock_time=f"{calendar.local(span_s[0]):%H:%M:%S}")
            for span_s in calendar.epochs(date, epoch_s)
        ]
    others = pd.DataFrame(rows)
    holder = np.searchsorted(parts.end_s, others.start_s, "right").clip(max=len(parts) - 1)
    others[["trial", "activity"]] = parts[["trial", "activity"]].to_numpy()[holder]
    periods = pd.concat([parts, others], ignore_index=True).reindex(columns=_COLUMNS)
    recorded_s = Slots.of_spans(spans_s).seconds(periods[["start_s", "end_s"]].to_numpy())
    return periods[(recorded_s > 0) | periods.use.isin(["day", "night"])].reset_index(drop=True)


def _period(use: str, start_s: float, end_s: float, **names: Any) -> Row:
    return {"use": use, "start_s": start_s, "end_s": end_s, **names}


def _moment_s(length_s: float) -> float:
    return max(length_s / _MOST_MOMENTS, _SHORTEST_MOMENT_S)


def _moments(start_s: float, end_s: float, moment_s: float) -> Iterator[Row]:
    count = max(round((end_s - start_s) / moment_s), 1)
    return (
        _period("moment", *span_s) for span_s in pairwise(np.linspace(start_s, end_s, count + 1))
    )
