"""The checks that compare a dataset's subjects with each other."""

from collections.abc import Sequence
from itertools import combinations
from math import inf
from typing import Any

import pandas as pd

from wearlab.cohort import CHECKS
from wearlab.errors import InputError, some
from wearlab.sheets.overruled import Overruled, named
from wearlab.sheets.presses import unusual
from wearlab.store.exclusions import excluded, exclusion
from wearlab.store.tables import EXCLUSIONS

Entries = Sequence[dict[str, Any]]


def refuse_copies(
    streams: pd.DataFrame, trials: pd.DataFrame, listed: pd.DataFrame, overruled: Entries
) -> None:
    """Only the user can say whose recording it is, so a copy stops the run."""
    places = copies(streams, trials, listed, overruled)
    if places:
        groups = some((" and ".join(group) for group in places), most=3)
        cause = f"one recording is listed under several subjects or sessions: {groups}"
        fix = "List it once, or leave the copy out in the exclusions sheet."
        raise InputError(cause, named("copies", fix))


def copies(
    streams: pd.DataFrame, trials: pd.DataFrame, listed: pd.DataFrame, overruled: Entries
) -> list[tuple[str, ...]]:
    """Each pair of sessions that would score the same samples.

    People may take turns with one device. Then their trials cover different parts of its file.
    """
    repeated = streams[(streams.fingerprint != "") & streams.fingerprint.duplicated(keep=False)]
    pairs = set()
    for _, alike in repeated.groupby("fingerprint"):
        used = [
            (stream, _used_spans_s(stream, trials, listed))
            for stream in list[Any](alike.itertuples())
            if not Overruled(overruled, stream.subject).covers(
                "copies", stream.session, stream.device, stream.site
            )
        ]
        for (one, one_s), (other, other_s) in combinations(used, 2):
            if any(a < other_end and b < end for a, end in one_s for b, other_end in other_s):
                pairs.add(_told_apart(one, other))
    return sorted(pairs - {()})


def left_out(presses: pd.DataFrame, overruled: Entries) -> pd.DataFrame:
    """An exclusion for each session with an unusual number of presses."""
    return EXCLUSIONS.frame(
        exclusion(CHECKS, named("presses", reason)) | {"subject": subject, "session": session}
        for subject, session, reason in unusual(presses)
        if not Overruled(overruled, subject).covers("presses", session)
    )


def _used_spans_s(
    stream: Any, trials: pd.DataFrame, listed: pd.DataFrame
) -> list[tuple[float, float]]:
    """The trials that the user keeps of this stream, counted from its first sample."""
    own = trials[(trials.subject == stream.subject) & (trials.session == stream.session)]
    is_on_their_clock = ((own.start_s <= stream.end_s) & (own.end_s >= stream.start_s)).any()
    return [
        (trial.start_s - stream.start_s, trial.end_s - stream.start_s)
        if is_on_their_clock
        else (-inf, inf)
        for trial in list[Any](own.itertuples())
        if not excluded(listed, trial, stream.device, stream.site)
    ]


def _told_apart(one: Any, other: Any) -> tuple[str, ...]:
    """Nothing within one session, where a file may serve as both a device and its reference."""
    if one.subject != other.subject:
        return tuple(sorted([one.subject, other.subject]))
    if one.session != other.session:
        return tuple(sorted(f"{each.subject} (session {each.session})" for each in (one, other)))
    return ()
