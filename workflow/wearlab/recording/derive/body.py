"""Each sensor's wear, pulses, heart rate, skin responses, movement and temperature."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.errors import CodeError, InputError
from wearlab.estimators import spectral_hmm
from wearlab.methods.beats.pulses import best_pulses
from wearlab.methods.eda.decomposition import decompose_eda
from wearlab.methods.heart_rate.declared import describe
from wearlab.methods.heart_rate.run import prepare, run
from wearlab.methods.heart_rate.shipped import model_for
from wearlab.methods.movement.intensity import enmo
from wearlab.methods.movement.wear import worn
from wearlab.methods.vital_signs.skin_temperature import skin_temperature
from wearlab.recording.derive.writing import Announce, Found, whole_fault, write_derived
from wearlab.recording.sensor import Sensor
from wearlab.recording.shard import Shard
from wearlab.recording.signal import JoinedSignal
from wearlab.recording.slots import Slots
from wearlab.signal.averaging import averaged
from wearlab.signal.blocks import MARGIN_S, Block, blocks_of, joined_spans
from wearlab.store.tables import BODY_FAULTS, LEVELS, NOT_WORN, PULSES, RATES, RESPONSES
from wearlab.stream import pulse_channels

_TABLES = (NOT_WORN, RATES, PULSES, RESPONSES, LEVELS, BODY_FAULTS)
_WINDOW_S, _STEP_S = 8.0, 2.0
_CONTEXT_S = 300.0  # on either side of a block
_WEAR_CONTEXT_S = 3 * 3600.0  # the longest stillness that a wearer is allowed
_TELLING_WEAR = ("acc", "temperature", "eda")


def derive(shard: Shard, announce: Announce = Path) -> None:
    """Of the whole of each session that has a trial, so that days and events are covered too."""

    def find(sensor: Sensor) -> Found:
        if shard.sessions[sensor.subject, sensor.session].trials:
            yield from _Body(sensor, shard.public_name).tables()

    sensors = shard.sensors("ppg", *_TELLING_WEAR)
    write_derived(_TABLES, sensors, find, shard, announce)


@dataclass(frozen=True)
class _Body:
    sensor: Sensor
    public_name: str

    def tables(self) -> Found:
        """One stream that cannot be used must not silence the others."""
        yield NOT_WORN, self._not_worn()
        finders: dict[str, Callable[[JoinedSignal, Block], Found]] = {
            "ppg": self._of_ppg,
            "eda": _of_eda,
            "acc": _of_acceleration,
            "temperature": _of_temperature,
        }
        for kind in filter(self.sensor.has, finders):
            try:
                signal = self.sensor.signal(kind)
                for block in _blocks([signal]):
                    yield from finders[kind](signal, block)
            except CodeError:
                raise
            except InputError as error:
                yield BODY_FAULTS, whole_fault(error, kind)

    @cached_property
    def _telling_wear(self) -> dict[str, JoinedSignal]:
        """Its acceleration, temperature and EDA, where they come in a form that can be used."""
        usable = {}
        for kind in filter(self.sensor.has, _TELLING_WEAR):
            try:
                signal = self.sensor.signal(kind)
                start = signal.evenly(signal.start_s, signal.start_s + _CONTEXT_S)
                worn(**{kind: (start, signal.rate_hz)})
            except InputError:  # measuring it gives the reason
                continue
            usable[kind] = signal
        return usable

    def _not_worn(self) -> pd.DataFrame:
        signals, parts = self._telling_wear, []
        for block in _blocks(list(signals.values()), _WEAR_CONTEXT_S) if signals else ():
            is_worn = worn(**{k: (_read(s, block), s.rate_hz) for k, s in signals.items()})
            parts.append(_owned(Slots.evenly(block.start_s, 1, is_worn).part(is_worn == 0), block))
        off = Slots.joined(parts)
        spans_s = joined_spans(np.column_stack([off.start_s, off.end_s]), 1e-3)
        return pd.DataFrame(spans_s, columns=["start_s", "end_s"])

    def _of_ppg(self, signal: JoinedSignal, block: Block) -> Found:
        """With the acceleration, where that can be used, and a model that never saw the subject."""
        estimator = describe(Path(spectral_hmm.__file__))
        ppg = pulse_channels(_read(signal, block), signal.channels)
        axes, acc_hz = None, None
        if (acc := self._telling_wear.get("acc")) and np.isfinite(read := _read(acc, block)).any():
            axes, acc_hz = read, acc.rate_hz
        given = prepare(estimator, ppg, signal.rate_hz, axes, acc_hz, _WINDOW_S, _STEP_S, None)
        track = run(
            estimator, *given, {}, model_for(estimator, self.public_name, self.sensor.subject)
        )

        # Each window's rate holds for the step at its middle.
        edges_s = block.start_s + (_WINDOW_S - _STEP_S) / 2 + _STEP_S * np.arange(len(track) + 1)
        rates = track.assign(start_s=edges_s[:-1], end_s=edges_s[1:])
        yield RATES, rates[block.owns(edges_s[:-1] + 1e-3)]
        pulses = best_pulses(ppg, signal.rate_hz, track)
        pulses = pulses.assign(time_s=pulses.time_s + block.start_s)
        yield PULSES, pulses[block.owns(pulses.time_s.to_numpy())]


def _blocks(signals: list[JoinedSignal], context_s: float = _CONTEXT_S) -> Iterator[Block]:
    """Where these signals have samples, in session time."""
    rates_hz = sorted((signal.rate_hz for signal in signals), reverse=True)
    margin_s = max(context_s, MARGIN_S)
    for first_s, last_s in joined_spans(np.vstack([signal.recorded_s for signal in signals])):
        if (length_s := last_s - first_s) > 1:
            whole_s = np.array([[0.0, length_s]])
            blocks = blocks_of(length_s, whole_s.copy, rates_hz, step_s=_STEP_S, margin_s=margin_s)
            yield from (block.shifted(first_s) for block in blocks)


def _of_eda(signal: JoinedSignal, block: Block) -> Found:
    parts = decompose_eda(_read(signal, block), signal.rate_hz)
    level_us = averaged(np.where(parts.usable, parts.tonic, np.nan), signal.rate_hz, 1)
    yield LEVELS, _seconds("eda", level_us, block)
    responses = parts.responses.copy()
    responses[["onset_s", "peak_s"]] += block.start_s
    yield RESPONSES, responses[block.owns(responses.peak_s.to_numpy())]


def _of_acceleration(signal: JoinedSignal, block: Block) -> Found:
    yield LEVELS, _seconds("acc", enmo(_read(signal, block), signal.rate_hz), block)


def _of_temperature(signal: JoinedSignal, block: Block) -> Found:
    skin_c = skin_temperature(_read(signal, block), signal.rate_hz)
    yield LEVELS, _seconds("temperature", skin_c, block)


def _read(signal: JoinedSignal, block: Block) -> Floats:
    return signal.evenly(block.start_s, block.end_s)


def _owned(slots: Slots, block: Block) -> Slots:
    return slots.starting_in(block.own_start_s, block.own_end_s)


def _seconds(kind: str, values: Floats, block: Block) -> pd.DataFrame:
    own = _owned(Slots.evenly(block.start_s, 1, values), block)
    return pd.DataFrame(
        {"kind": kind, "start_s": own.start_s, "end_s": own.end_s, "value": own.values}
    )
