"""Each measure's uncalibrated readings of one sensor in one trial. None sees the reference."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.errors import InputError
from wearlab.estimators import fft_peak
from wearlab.methods.heart_rate.rates import POSSIBLE_BPM
from wearlab.methods.heart_rate.run import track
from wearlab.methods.vital_signs.spo2 import spo2
from wearlab.recording.signal import JoinedSignal

_SKIN_RANGE_C = (20.0, 45.0)
_STUCK_S = 300.0
_ALIASES = {"ir": "infrared", "r": "red", "g": "green", "b": "blue"}

# A channel's name, with a row for each window: reading, reason.
Readings = Iterator[tuple[str, pd.DataFrame]]


@dataclass(frozen=True)
class Windows:
    """Windows of one length, end to end."""

    start_s: float
    length_s: float
    count: int

    @property
    def edges_s(self) -> Floats:
        return self.start_s + self.length_s * np.arange(self.count + 1.0)

    def means(self, time_s: Floats, values: Floats, plausible: tuple[float, float]) -> Floats:
        """Of each window's plausible values, and NaN where those are under half of its values."""
        window = np.searchsorted(self.edges_s, time_s, side="right") - 1
        given = (window >= 0) & (window < self.count) & np.isfinite(values)
        good = given & (values >= plausible[0]) & (values <= plausible[1])
        counts, totals = (np.bincount(window[w], minlength=self.count) for w in (good, given))
        sums = np.bincount(window[good], values[good], self.count)
        return sums / np.where((counts > 0) & (2 * counts >= totals), counts, np.nan)


def heart_rate(signal: JoinedSignal, windows: Windows, _: list[str]) -> Readings:
    """From each wavelength by itself, as in the paper."""
    ppg, length_s = _evenly(signal, windows)
    for name, channel in zip(signal.channels, ppg.T, strict=True):
        if name != "ambient":
            rows = track(fft_peak, channel, signal.rate_hz, length_s, length_s)
            yield name, rows.rename(columns={"bpm": "reading"})


def saturation(signal: JoinedSignal, windows: Windows, channels: list[str]) -> Readings:
    names, wanted = (
        [_ALIASES.get(name.casefold(), name.casefold()) for name in group]
        for group in (signal.channels, channels)
    )
    if not set(wanted) <= set(names):
        raise InputError(
            f"SpO2 needs the channels {' and '.join(channels)}",
            f"Set `channels` to two of: {', '.join(signal.channels)}.",
        )
    ppg, length_s = _evenly(signal, windows)
    red, infrared = (ppg[:, names.index(name)] for name in wanted)
    rows = spo2(red, infrared, signal.rate_hz, length_s, length_s)
    yield "/".join(channels), rows.rename(columns={"spo2_pct": "reading"})


def skin_temperature(signal: JoinedSignal, windows: Windows, _: list[str]) -> Readings:
    start_s, end_s = windows.edges_s[[0, -1]]
    time_s, values = signal.samples(start_s, end_s)
    for name, skin_c in zip(signal.channels, values.T, strict=True):
        means_c = windows.means(time_s, skin_c, _SKIN_RANGE_C)
        reason = "no skin temperature between {:g} and {:g} °C".format(*_SKIN_RANGE_C)
        own = np.isfinite(skin_c) & (time_s >= start_s) & (time_s < end_s)
        if own.sum() >= 5 and np.ptp(time_s[own]) >= _STUCK_S and np.ptp(skin_c[own]) == 0:
            means_c[:], reason = np.nan, "flat signal"
        reasons = np.where(np.isnan(means_c), reason, "")
        yield name, pd.DataFrame({"reading": means_c, "reason": reasons})


def _evenly(signal: JoinedSignal, windows: Windows) -> tuple[Floats, float]:
    """The samples, and a window's length cut by the part of a sample that they may lack."""
    ppg = signal.evenly(windows.start_s, windows.edges_s[-1])
    return ppg, min(windows.length_s, len(ppg) / signal.rate_hz / windows.count)


@dataclass(frozen=True)
class Measure:
    read: Callable[[JoinedSignal, Windows, list[str]], Readings]
    sensor_kind: str
    reference_kind: str
    unit: str
    plausible: tuple[float, float]  # of the reference
    window_s: float


MEASURES = {
    "heart_rate": Measure(heart_rate, "ppg", "hr", "bpm", POSSIBLE_BPM, 40.0),
    "spo2": Measure(saturation, "ppg", "spo2", "%", (40, 100), 10.0),
    "temperature": Measure(skin_temperature, "temperature", "temperature", "°C", (30, 45), 60.0),
}
