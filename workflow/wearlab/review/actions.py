"""What the reviewer did on the page, as a row of the exclusions or the edits sheet."""

import math
from datetime import UTC, datetime

from wearlab.review.appending import Cells, Refusal
from wearlab.review.visit import Json, Visit
from wearlab.sheets.corrections import MOVE, OF_BEATS, OF_TRIALS
from wearlab.store.edits import EXCLUDE
from wearlab.text.clock import UNIX_FROM_S


def row_for(visit: Visit, done: Json) -> tuple[str, Cells]:
    """The sheet's name and the row. The page gives sensors and trials by their numbers."""
    try:
        return _row_for(visit, done)
    except (LookupError, TypeError, OverflowError):
        raise Refusal("The page sent no correction that is known", "Reload it.") from None


def _row_for(visit: Visit, done: Json) -> tuple[str, Cells]:
    action = done["action"]
    place = {"subject": visit.key.subject, "session": visit.key.session, "device": "", "site": ""}
    if done.get("sensor") is not None:
        sensor = visit.session.sensors[done["sensor"]]
        place |= {"device": sensor.device, "site": sensor.site}
    place["kind"] = str(done.get("kind", ""))
    if action == EXCLUDE:
        printable = "".join(c if c.isprintable() else " " for c in done["reason"])
        if not (reason := " ".join(printable.split())):
            raise Refusal("An exclusion needs a reason", "Say what is wrong with this span.")
        span = {end: _time(visit, done[end]) for end in ("start", "end")}
        return "exclusions", {**place, **span, "reason": reason}
    if action not in (*OF_BEATS, *OF_TRIALS):
        raise KeyError(action)
    return "edits", {
        **place,
        "trial": visit.trials[done["trial"]].trial if action in OF_TRIALS else "",
        "action": action,
        "time": _time(visit, done["time"]),
        "to": _time(visit, done["to"]) if action == MOVE else "",
    }


def _time(visit: Visit, seconds: float) -> str | float:
    """A date where there is a clock, since that still holds if an earlier file turns up."""
    if not math.isfinite(seconds) or abs(seconds) > UNIX_FROM_S:
        raise OverflowError(seconds)
    if visit.zero_s + seconds < UNIX_FROM_S:
        return round(float(seconds), 4)
    moment = datetime.fromtimestamp(round(visit.zero_s + seconds, 3), UTC)
    return moment.isoformat(timespec="milliseconds")
