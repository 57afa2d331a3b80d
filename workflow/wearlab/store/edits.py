"""A user's corrections, as they are applied to what is read. Nothing stored is ever changed."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from wearlab.arrays import Bools, Floats
from wearlab.errors import InputError
from wearlab.methods.beats import corrected
from wearlab.sheets.corrections import ADD, MOVE, OF_BEATS, OF_TRIALS
from wearlab.signal.blocks import joined_spans
from wearlab.store.tables import EDITS, SENSOR

EXCLUDE = "exclude"
# What a device makes of a signal is no better than that signal, and is left out with it.
_MADE_FROM = {"rr": ("ppg", "ecg"), "hr": ("ppg", "ecg", "rr")}
_NONE = np.empty((0, 2))


@dataclass(frozen=True)
class Edits:
    """A ``sensor`` is anything with a subject, session, device and site."""

    rows: pd.DataFrame = field(default_factory=EDITS.frame)

    def of(self, sensor: Any) -> pd.DataFrame | None:
        return self._by_sensor.get(tuple(getattr(sensor, key) for key in SENSOR))

    def excluded_s(self, sensor: Any, kind: str | None = None) -> Floats:
        """(n, 2): the spans in which this kind of signal is left out or, with None, any kind."""
        if (own := self.of(sensor)) is None:
            return _NONE
        own = own[own.action == EXCLUDE]
        if kind is not None:
            own = own[own.kind.isin(["", kind, *_MADE_FROM.get(kind, ())])]
        return joined_spans(own[["time_s", "to_s"]].to_numpy(), 0)

    def touches(self, sensor: Any, kind: str, start_s: Floats, end_s: Floats) -> Bools:
        """Which of these stretches reach into an excluded span."""
        spans_s = self.excluded_s(sensor, kind)
        begun = np.searchsorted(spans_s[:, 0], end_s, "right")
        return np.asarray(begun > np.searchsorted(spans_s[:, 1], start_s, "right"))

    def of_beats(self, sensor: Any, kind: str | None = None) -> pd.DataFrame:
        if (own := self.of(sensor)) is None:
            return self.rows.iloc[:0]
        own = own[own.action.isin(OF_BEATS)]
        return own if kind is None else own[own.kind == kind]

    def corrected_beats(self, sensor: Any, kind: str, beats: pd.DataFrame) -> pd.DataFrame:
        """``time_s, rr_s`` after each of the edits, in the sheet's order."""
        for edit in self.of_beats(sensor, kind).to_dict("records"):
            beats = _with_edit(beats, edit)
        return beats

    def kept_beats(self, sensor: Any, kind: str, beats: pd.DataFrame) -> pd.DataFrame:
        """Less those in an excluded span. An interval that reaches into one is NaN."""
        if not len(self.excluded_s(sensor, kind)):
            return beats
        time_s = beats.time_s.to_numpy()
        is_cut = self.touches(sensor, kind, time_s - beats.rr_s.fillna(0).to_numpy(), time_s)
        beats = beats.assign(rr_s=beats.rr_s.mask(is_cut))
        return beats[~self.touches(sensor, kind, time_s, time_s)].reset_index(drop=True)

    def moved_trials(self, trials: pd.DataFrame) -> pd.DataFrame:
        trials = trials.copy()
        for edit in self.rows[self.rows.action.isin(OF_TRIALS)].to_dict("records"):
            is_meant = (trials.subject == edit["subject"]) & (trials.session == edit["session"])
            is_meant &= trials.trial == edit["trial"]
            trials.loc[is_meant, f"{edit['action']}_s"] = edit["time_s"]
        return trials

    @cached_property
    def _by_sensor(self) -> dict[Any, pd.DataFrame]:
        return dict(list(self.rows.groupby(SENSOR)))


def _with_edit(beats: pd.DataFrame, edit: dict[Any, Any]) -> pd.DataFrame:
    where = f"subject {edit['subject']}'s {edit['kind']} at {edit['time_s'] - edit['zero_s']:.3f} s"
    row = corrected.nearest(beats, edit["time_s"])
    if edit["action"] == ADD:
        if row is not None:
            raise InputError(f"there is already a beat in {where}", "Move it, or drop the row.")
        return corrected.added(beats, edit["time_s"])
    if row is None:
        fix = "Take its time from tables/beats.csv, or drop the row."
        raise InputError(f"there is no beat to {edit['action']} in {where}", fix)
    if edit["action"] != MOVE:
        return corrected.removed(beats, row)
    beats = corrected.moved(beats, row, edit["to_s"])
    if not beats.time_s.is_monotonic_increasing or (beats.rr_s <= 0).iloc[row : row + 2].any():
        cause = f"the beat in {where} would pass its neighbour"
        raise InputError(cause, "Remove it, and add another.")
    return beats
