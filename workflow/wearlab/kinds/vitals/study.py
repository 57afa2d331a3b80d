"""All the vital signs of one recording over time (Pham 2020), against display limits."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from wearlab.designs.rows import Row, Tables, commonest
from wearlab.errors import InputError, suggest
from wearlab.estimators import fft_peak
from wearlab.kinds.vitals.tables import OUTSIDE, RECORDINGS, TRENDS
from wearlab.methods.heart_rate.in_blocks import long_track
from wearlab.methods.heart_rate.rates import POSSIBLE_BPM
from wearlab.methods.vital_signs import trends
from wearlab.methods.vital_signs.spo2 import spo2
from wearlab.recording.sensor import Sensor
from wearlab.recording.session import Session
from wearlab.recording.shard import Shard
from wearlab.recording.signal import JoinedSignal
from wearlab.store.exclusions import keys_of
from wearlab.stream import pulse_channels

# Each sign's unit, and the kinds of stream that give it, in order of preference.
_SIGNS = {
    "heart_rate": ("bpm", ("ppg", "hr")),
    "spo2": ("%", ("ppg", "spo2")),
    "temperature": ("°C", ("temperature",)),
    "movement": ("m/s²", ("acc",)),
    "skin_conductance": ("times baseline", ("eda",)),
}
_POSSIBLE = {"hr": POSSIBLE_BPM, "spo2": (50, 100), "temperature": (15, 45), "eda": (0.01, 100)}
_COLOURS = ("red", "infrared")
_HEART_WINDOW_S = 40.0


def measure(shard: Shard, settings: Row) -> Tables:
    """A shard cannot know whether its first recording is the dataset's: ``conclude`` chooses."""
    recordings = RECORDINGS.frame(shard.store.streams).drop_duplicates()
    shown: list[pd.DataFrame] = []
    for subject, session in _wanted(recordings, settings)[["subject", "session"]].to_numpy():
        if shown := list(_signs(shard.sessions[subject, session], settings)):
            break
    return {RECORDINGS: recordings, TRENDS: TRENDS.concat(shown)}


def _wanted(recordings: pd.DataFrame, settings: Row) -> pd.DataFrame:
    for key in ("subject", "session"):
        if settings[key] is not None:
            recordings = recordings[recordings[key] == str(settings[key])]
    return recordings.sort_values(["subject", "session"])


def _signs(session: Session, settings: Row) -> Iterator[pd.DataFrame]:
    for vital, (unit, kinds) in _SIGNS.items():
        able = [
            (sensor, signal)
            for role in ("", "reference")
            for sensor in session.in_role(role)
            for kind in kinds
            for signal in sensor.signals(kind)
            if _gives(signal, vital)
        ]
        if not able:
            continue
        sensor, signal = min(able, key=lambda pair: _rank(pair[0], pair[1], kinds))
        try:
            trend = _trend(signal, vital)
        except InputError as error:
            trend = trends.nothing(signal.start_s, signal.end_s, str(error))
        trend = _without_excluded_trials(trend, session, sensor)
        if vital == "temperature":
            trend = trend.assign(value=trend.value + settings["temperature_bias_c"])
        if vital == "skin_conductance":
            trend = trends.against_baseline(trend, settings["baseline_s"])
        source = f"{sensor.device}, {sensor.site}, {signal.files[0].stream}"
        yield trend.assign(**keys_of(session), vital=vital, unit=unit, source=source)


def _rank(
    sensor: Sensor, signal: JoinedSignal, kinds: tuple[str, ...]
) -> tuple[bool, int, float, str]:
    """A device comes before a reference, then the preferred kind, then the longest signal."""
    return (
        sensor.is_reference,
        kinds.index(signal.kind),
        signal.start_s - signal.end_s,
        sensor.device,
    )


def _gives(signal: JoinedSignal, vital: str) -> bool:
    if vital == "spo2" and signal.kind == "ppg":
        return set(_COLOURS) <= {name.casefold() for name in signal.channels}
    return True


def _trend(signal: JoinedSignal, vital: str) -> pd.DataFrame:
    if signal.end_s == signal.start_s:
        return trends.nothing(signal.start_s, signal.end_s, "a single sample")
    rate_hz = signal.rate_hz
    if signal.kind == "acc":
        return trends.movement(*signal.samples(), rate_hz)
    if signal.kind != "ppg":
        return trends.level(*signal.samples(), rate_hz, _POSSIBLE[signal.kind])
    span_s = signal.start_s, signal.end_s + 1 / rate_hz
    if vital == "spo2":
        ppg, names = signal.evenly(*span_s), [name.casefold() for name in signal.channels]
        red, infrared = (ppg[:, names.index(colour)] for colour in _COLOURS)
        trend = spo2(red, infrared, rate_hz)
    else:
        pulse = signal.long(*span_s).mapped(partial(pulse_channels, channels=signal.channels))
        trend = long_track(fft_peak, pulse, _HEART_WINDOW_S, trends.WINDOW_S)
    trend = trend.rename(columns={"spo2_pct": "value", "bpm": "value"})
    return trend.assign(start_s=trend.start_s + signal.start_s, end_s=trend.end_s + signal.start_s)


def _without_excluded_trials(trend: pd.DataFrame, session: Session, sensor: Sensor) -> pd.DataFrame:
    for trial in session.trials:
        if session.leaves_out(trial, sensor):
            within = (trend.start_s < trial.end_s) & (trend.end_s > trial.start_s)
            trend = trends.declined(trend, within.to_numpy(), "left out by the exclusions sheet")
    return trend


def conclude(measured: dict[str, pd.DataFrame], subjects: pd.DataFrame, settings: Row) -> Tables:
    limits = {vital: _limits(vital, settings["limits"]) for vital in _SIGNS}
    every = measured[TRENDS.name]
    if every.empty:
        raise _nothing_to_show(measured[RECORDINGS.name], settings)
    subject, session = min(zip(every.subject, every.session, strict=True))
    shown = every[(every.subject == subject) & (every.session == session)]
    zero_s = shown.start_s.min()
    shown = shown.assign(start_s=shown.start_s - zero_s, end_s=shown.end_s - zero_s)
    rows = [_outside(own, *limits[str(vital)]) for vital, own in shown.groupby("vital", sort=False)]
    return {TRENDS: TRENDS.frame(shown), OUTSIDE: OUTSIDE.frame(rows)}


def _limits(vital: str, limits: Row) -> tuple[float, float]:
    low, high = np.array(limits.get(vital, [None, None]), dtype=float)
    if low >= high:
        cause = f"limits.{vital} runs from {low:g} to {high:g}"
        raise InputError(cause, "Give the lower limit first.", "config.yaml")
    return low, high


def _nothing_to_show(recordings: pd.DataFrame, settings: Row) -> InputError:
    for key in ("subject", "session"):
        if settings[key] is not None:
            wanted, known = str(settings[key]), sorted(set(recordings[key]))
            if wanted not in known:
                cause = f"no recording is of {key} '{wanted}'"
                return InputError(cause, suggest(wanted, known), "config.yaml")
            recordings = recordings[recordings[key] == wanted]
    fix = "It needs a ppg, hr, spo2, temperature, acc or eda stream that is not excluded."
    return InputError("the recording has no vital sign to show", fix)


def _outside(trend: pd.DataFrame, low: float, high: float) -> Row:
    """Shares of the windows with a value. They are evenly spaced, so these are shares of time."""
    values = trend.value.dropna()
    below, above = values < low, values > high
    return {key: trend[key].iloc[0] for key in OUTSIDE.columns[:5]} | {
        "windows": len(values),
        "coverage": len(values) / len(trend),
        "median": values.median() if len(values) else np.nan,
        "lower_limit": low,
        "upper_limit": high,
        "below_share": np.nan if np.isnan(low) else below.mean(),
        "above_share": np.nan if np.isnan(high) else above.mean(),
        "outside_share": np.nan if np.isnan([low, high]).all() else (below | above).mean(),
        "reason": commonest(trend.reason),
    }
