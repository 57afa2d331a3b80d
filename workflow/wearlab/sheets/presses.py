"""Whether a session has as many presses as the rest of its cohort.

Where trials count presses, one stray press gives every later phase the wrong label.
"""

import hashlib
from collections import Counter
from typing import Any

import pandas as pd

from wearlab.cohort import Presses
from wearlab.text.delimited import key

Row = dict[str, Any]


def counts_presses(trials: list[Row]) -> bool:
    """Whether any session's trials rest on a numbered press that nothing vouches for."""
    sessions = {row["session"] for row in trials}
    return any(_doubtful([row for row in trials if row["session"] == each]) for each in sessions)


def presses(session: str, trials: list[Row], labels: list[str]) -> list[Presses]:
    """A session's counts, for comparison with the others. ``labels`` are those of its markers."""
    protocol = sorted(str(row["markers"]) for row in trials if "markers" in row)
    name = hashlib.sha256(repr(protocol).encode()).hexdigest()[:16]
    return [
        Presses(
            session,
            protocol=name,
            label=label,
            found=sum(not label or key(each) == key(label) for each in labels),
            needed=max(number for own, number in _numbered(trials) if own == label),
            is_doubtful=label in _doubtful(trials),
        )
        for label in sorted({label for label, _ in _numbered(trials)})
    ]


def unusual(counts: pd.DataFrame) -> list[tuple[str, str, str]]:
    """The subject, session and reason of each session whose count is not its protocol's usual."""
    found = []
    for _, cohort in counts.groupby(["protocol", "label"]):
        usual = _usual(cohort.found.tolist(), cohort.needed.iloc[0])
        for row in cohort[cohort.is_doubtful & (cohort.found != usual)].to_dict("records"):
            what = f"markers '{row['label']}'" if row["label"] else "presses or markers"
            others = f"the usual count is {usual}" if usual else "the cohort has no usual count"
            reason = (
                f"it has {row['found']} {what} and {others}, so its trials may be mislabelled."
                " Give the trials an expected_s, or this subject rows of their own."
            )
            found.append((row["subject"], row["session"], reason))
    return found


def _usual(counts: list[int], needed: int) -> int | None:
    """The commonest count. A tie goes to the count that the trials need, or else to none."""
    tally = Counter(counts)
    commonest = [count for count in tally if tally[count] == max(tally.values())]
    if len(commonest) == 1:
        return commonest[0]
    return needed if needed in commonest else None


def _numbered(trials: list[Row]) -> set[tuple[str, int]]:
    named = (marker for row in trials for marker in row.get("markers", {}).values())
    return {(label, number) for label, number in named if number}


def _doubtful(trials: list[Row]) -> set[str]:
    """The labels with a counted press that bounds no trial of an expected length."""
    vouching = [row for row in trials if row.get("mended") or _is_timed(row)]
    return {label for label, _ in _numbered(trials) - _numbered(vouching)}


def _is_timed(row: Row) -> bool:
    """A trial from a press to 60 s after it has its length whichever press that is."""
    markers = row.get("markers", {})
    return bool(row.get("expected_s")) and markers.get("start") != markers.get("end")
