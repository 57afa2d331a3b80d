"""The reference for heart rate, the same in every kind of study: docs/methods/scoring.md."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wearlab.arrays import Floats
from wearlab.errors import InputError
from wearlab.recording.sensor import Sensor
from wearlab.recording.series import Intervals, Series, SpotReading, read_series
from wearlab.recording.trial import Span, TrialError

BEAT_SOURCES = ("beats", "rr", "ecg")
# A strap's own rates come last: they are smoothed and late, and hide its missed beats.
SOURCES = ("window_hr", *BEAT_SOURCES, "hr")
MARGIN_S = 60.0  # on either side of a trial, as context for its beats and for a device's lag

_COVERAGE_WINDOW_S, _MOST_COVERAGE_WINDOWS = 10.0, 10_000
_LONGEST_SPOT_S = 120.0


@dataclass(frozen=True)
class Reference:
    sensor: Sensor
    source: str  # the kind of stream
    series: Series

    def bpm(self, starts_s: Floats, window_s: float) -> Floats:
        """The rate in each window; NaN where too little of the window is known."""
        return self.series.mean(starts_s, window_s)


def choose_reference(
    sensors: list[Sensor], span_s: Span, sources: Sequence[str] = SOURCES
) -> Reference:
    """The first source that covers at least half as much of the span as the fullest one does."""
    offered: list[tuple[float, Reference]] = []
    fault = InputError(
        "there is no reference during the trial",
        "Check that a file has the role reference, and its timezone and offset.",
    )
    for sensor, source in ((s, kind) for kind in sources for s in sensors if s.has(kind)):
        if source == "hr" and "ecg" in sources and _recorded_ecg(sensor, span_s):
            continue
        try:
            series = _read(sensor, source, span_s)
            covered = _coverage(series, span_s)
            offered.append((covered, Reference(sensor, source, _screened(series, source))))
        except InputError as error:
            fault = error
            continue
        if covered >= 0.5:  # no later source can cover twice as much
            break
    if not (fullest := max((covered for covered, _ in offered), default=0)):
        raise TrialError(fault.cause, fault.fix)
    return next(reference for covered, reference in offered if 2 * covered >= fullest)


def _read(sensor: Sensor, source: str, span_s: Span) -> Series:
    start_s, end_s = span_s
    series = read_series(sensor, source, (start_s - MARGIN_S, end_s + MARGIN_S))
    if isinstance(series, Intervals) or end_s - start_s > _LONGEST_SPOT_S:
        return series
    time_s, bpm = series.time_s[np.isfinite(series.bpm)], series.bpm[np.isfinite(series.bpm)]
    is_spot = len(time_s) == 1 and start_s <= time_s[0] <= end_s
    return SpotReading(time_s, bpm, series.spacing_s) if is_spot else series


def _coverage(series: Series, span_s: Span) -> float:
    start_s, end_s = span_s
    count = int(np.clip((end_s - start_s) // _COVERAGE_WINDOW_S, 1, _MOST_COVERAGE_WINDOWS))
    window_s = (end_s - start_s) / count
    return float(np.isfinite(series.mean(start_s + window_s * np.arange(count), window_s)).mean())


def _screened(series: Series, source: str) -> Series:
    """Marked beats are taken as they are. A strap or a detector may have missed or added one."""
    if not isinstance(series, Intervals) or source == "beats":
        return series
    return series.screened(keep_irregular=source == "ecg")


def _recorded_ecg(sensor: Sensor, span_s: Span) -> bool:
    """Whether its ECG spans half of the time. Its own rates then come from that same signal."""
    files_s = np.array([(file.start_s, file.end_s) for file in sensor.files("ecg", span_s)])
    return len(files_s) > 0 and 2 * np.diff(files_s.clip(*span_s)).sum() >= span_s[1] - span_s[0]
