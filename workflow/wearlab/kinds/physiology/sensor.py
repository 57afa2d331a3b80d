"""One sensor's files as one recording: when it has samples, when it was off, and its blocks."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.errors import InputError
from wearlab.methods.heart_rate.rates import POSSIBLE_BPM
from wearlab.methods.hrv.variability import LEAST_COVERAGE
from wearlab.methods.movement.wear import worn
from wearlab.recording.slots import Slots, share
from wearlab.signal.blocks import BLOCK_SAMPLES, Block, joined_spans, spans_of
from wearlab.store.sensor_files import evenly, joined, rate_of
from wearlab.store.signals import Store

KINDS = ("ecg", "ppg", "rr", "hr", "eda", "acc", "temperature")
NO_SAMPLES, NOT_WORN, LACKS = "no samples", "not worn", "the sensor has no"
_BLOCK_S, _MARGIN_S = 7200, 300
_WEAR_BLOCK_S, _WEAR_MARGIN_S = 6 * 3600, 3 * 3600  # the longest stillness that a wearer is allowed
_GAP_S, _GAP_STEPS = 5.0, 2.5
_LONGEST_READING_S, _USUAL_READINGS = 900.0, 9


class Sensor:
    """``wanted_s`` holds the spans to measure, as (n, 2). Without it, all that was recorded is."""

    def __init__(self, store: Store, streams: list[Any], wanted_s: Floats | None) -> None:
        self.store, self.first = store, streams[0]
        self.files = {k: own for k in KINDS if (own := [s for s in streams if s.kind == k])}
        self.troubles: dict[str, str] = {}  # why a kind of stream could not be used
        spans_s = {kind: self._spans_s(kind) for kind in self.files}
        self.recorded = {kind: Slots.of_spans(own) for kind, own in spans_s.items()}
        self.spans_s = joined_spans(np.vstack(list(spans_s.values())), 0)
        self._wanted_s = self.spans_s if wanted_s is None else wanted_s

    def rate_hz(self, kind: str) -> float:
        return rate_of(self.files[kind])

    def read(self, kind: str, block: Block) -> Floats:
        return evenly(self.store, self.files[kind], self.rate_hz(kind), block.start_s, block.end_s)

    def samples(self, kind: str) -> tuple[Floats, Floats]:
        """Of a slow stream, whole."""
        time_s, values = joined(self.store, self.files[kind])
        return time_s, values[:, 0]

    def blocks(
        self, *kinds: str, block_s: int = _BLOCK_S, margin_s: int = _MARGIN_S
    ) -> Iterator[Block]:
        """Where these kinds have samples near what is wanted, with edges even seconds apart."""
        most_s = 2 * int(BLOCK_SAMPLES / max(map(self.rate_hz, kinds)) / 2 + 1)
        block_s, margin_s = min(block_s, most_s), min(margin_s, most_s)
        held = [np.column_stack([self.recorded[k].start_s, self.recorded[k].end_s]) for k in kinds]
        held_s = joined_spans(np.vstack(held))
        for from_s, to_s in joined_spans(self._wanted_s + np.array([-margin_s, margin_s]), 0):
            for first_s, last_s in held_s.clip(from_s, to_s):
                for own_s in np.arange(first_s, last_s - 1, block_s).tolist():
                    end_s = min(own_s + block_s + margin_s, last_s)
                    yield Block(max(own_s - margin_s, first_s), end_s, own_s, own_s + block_s)

    @cached_property
    def sound(self) -> list[str]:
        """Which of acceleration, temperature and EDA it has in a form that can be used."""
        return [kind for kind in ("acc", "temperature", "eda") if self._tells_wear(kind)]

    @cached_property
    def off(self) -> Slots:
        """When it was not worn, as far as its acceleration, temperature and EDA can tell."""
        kinds, parts = self.sound, []
        timing = {"block_s": _WEAR_BLOCK_S, "margin_s": _WEAR_MARGIN_S}
        for block in self.blocks(*kinds, **timing) if kinds else ():
            is_worn = worn(**{kind: (self.read(kind, block), self.rate_hz(kind)) for kind in kinds})
            seconds = Slots.evenly(block.start_s, 1, is_worn).part(is_worn == 0)
            parts.append(seconds.starting_in(block.own_start_s, block.own_end_s))
        return Slots.joined(parts)

    def worn_s(self, periods_s: Floats) -> Floats:
        recorded_s = Slots.of_spans(self.spans_s).seconds(periods_s)
        return np.maximum(recorded_s - self.off.seconds(periods_s), 0)

    def reasons(self, kind: str, periods_s: Floats, otherwise: Any) -> Any:
        """Why each period has too little of a signal: the plainest cause comes first."""
        recorded = share(self.recorded[kind].seconds(periods_s), periods_s)
        on_body = recorded - share(self.off.seconds(periods_s), periods_s)
        causes = [recorded == 0, recorded < LEAST_COVERAGE, on_body < LEAST_COVERAGE]
        texts = [NO_SAMPLES, f"{NO_SAMPLES} for most of it", NOT_WORN]
        return np.select(causes, texts, np.asarray(otherwise, str)).astype(object)

    def means(self, kind: str, slots: Slots, periods_s: Floats, fault: str) -> pd.DataFrame:
        """``value, coverage, reason`` for each period, from the time in which it was worn."""
        slots = slots.outside(self.off)
        coverage = share(slots.seconds(periods_s), periods_s)
        enough = coverage >= LEAST_COVERAGE
        value = np.where(enough, slots.mean(periods_s), np.nan)
        reason = np.where(enough, "", self.reasons(kind, periods_s, fault))
        return pd.DataFrame({"value": value, "coverage": coverage, "reason": reason})

    def readings(self) -> Slots:
        """A device's own heart rates. Each holds until the next, unless that is unusually late."""
        time_s, bpm = self.samples("hr")
        steps_s = np.diff(time_s, append=np.nan)
        around = pd.Series(steps_s).rolling(_USUAL_READINGS, min_periods=1, center=True)
        longest_s = np.minimum(_GAP_STEPS * around.median().fillna(0), _LONGEST_READING_S)
        held_s = np.where(steps_s <= longest_s, steps_s, longest_s / _GAP_STEPS)
        possible = (bpm >= POSSIBLE_BPM[0]) & (bpm <= POSSIBLE_BPM[1])
        return Slots(time_s, time_s + held_s, np.where(possible, bpm, np.nan))

    def _spans_s(self, kind: str) -> Floats:
        try:
            if kind == "hr":
                held = self.readings()
                return joined_spans(np.column_stack([held.start_s, held.end_s]), 1e-3)
            step_s = 1 / self.rate_hz(kind)
        except InputError:  # measuring it gives the reason
            return np.empty((0, 2))
        gap_s = max(_GAP_S, _GAP_STEPS * step_s)
        found = [
            spans_of(time_s[np.isfinite(values).any(axis=1)], gap_s)
            for file in self.files[kind]
            for time_s, values in self.store.pieces(file)
        ]
        return joined_spans(np.vstack(found), gap_s) + np.array([0, step_s])

    def _tells_wear(self, kind: str) -> bool:
        """One stream that cannot be used must not silence the others."""
        if kind not in self.files:
            return False
        start_s = self.files[kind][0].start_s
        try:
            trial = Block(start_s, start_s + _MARGIN_S, start_s, start_s)
            worn(**{kind: (self.read(kind, trial), self.rate_hz(kind))})
        except InputError:
            return False
        return True
