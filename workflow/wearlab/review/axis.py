"""The ticks of the time axis: the person's own clock over days, and else time since the start."""

import numpy as np

from wearlab.recording.trial import Span
from wearlab.review.visit import Json, Visit

_STEPS_S = (0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800)
_STEPS_H = (1, 2, 3, 6, 12, 24, 48, 168, 720, 8760)
_MOST_TICKS = 10


def ticks(visit: Visit, view_s: Span) -> Json:
    steps_s = [*_STEPS_S, *(3600 * hours for hours in _STEPS_H)]
    least_s = (view_s[1] - view_s[0]) / _MOST_TICKS
    step_s = next((step_s for step_s in steps_s if step_s >= least_s), least_s)
    origin_s = visit.zero_s
    if calendar := visit.calendar:
        local = calendar.local(view_s[0])
        origin_s = local.replace(hour=0, minute=0, second=0, microsecond=0).timestamp()
    first, last = (np.array(view_s) - origin_s) / step_s
    times_s = origin_s + step_s * np.arange(np.ceil(first), np.floor(last) + 1)
    return {
        "times": (times_s - visit.zero_s).tolist(),
        "labels": [time_label(visit, time_s, step_s) for time_s in times_s],
    }


def time_label(visit: Visit, time_s: float, step_s: float = 1) -> str:
    if visit.calendar:
        local = visit.calendar.local(round(time_s, 2))
        if step_s >= 60:
            return f"{local:%a %H:%M}"
        return f"{local:%H:%M:%S.%f}"[:-4] if step_s < 1 else f"{local:%a %H:%M:%S}"
    since_s = round(time_s - visit.zero_s, 2 if step_s < 1 else 0)
    minutes, seconds = divmod(abs(since_s), 60)
    hours, minutes = divmod(int(minutes), 60)
    sign = "−" if since_s < 0 else ""
    shown_s = f"{seconds:05.2f}" if step_s < 1 else f"{seconds:02.0f}"
    return f"{sign}{hours}:{minutes:02d}:{shown_s}"
