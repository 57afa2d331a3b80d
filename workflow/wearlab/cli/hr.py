"""`wearlab hr`: one file's heart rate."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from wearlab.arrays import Floats, positive
from wearlab.errors import InputError
from wearlab.estimators._by_name import DEFAULT, estimate_hr, find
from wearlab.plugins import blamed_on_code
from wearlab.readers._dispatch import read
from wearlab.signal.grid import regularise
from wearlab.signal.rates import ecg_rates, mean_in_windows, plain_track, rate_from_intervals
from wearlab.signal.windows import window_starts
from wearlab.stream import Stream, pulse_channels

_KINDS = ("ppg", "ecg", "rr", "hr")  # in order of preference
_LONGEST_S = 14 * 86_400.0


def main(
    file: str,
    timezone: str | None,
    format: str | None,
    method: str | None,
    window: float,
    step: float,
    plot: str | None,
) -> None:
    # The output counts seconds from the start, so any zone will do where none is stated.
    streams = read(file, timezone=timezone or "UTC", format=format)
    window_s, step_s = positive(window, "--window"), positive(step, "--step")
    usable = [s for kind in (("ppg",) if method else _KINDS) for s in streams if s.kind == kind]
    if not usable:
        cause = f"it holds no {'PPG' if method else 'PPG, ECG, intervals or rates'}"
        raise InputError(cause, "`wearlab read` lists what it holds.", file)
    stream = usable[0]
    if stream.kind == "hr" and stream.time[-1] > _LONGEST_S:
        track = plain_track(stream.time, 0.0, stream.values[:, 0], "no reading")
    elif stream.time[-1] > _LONGEST_S:
        raise InputError("it spans over 14 days", "Check its timestamps, or split it.", file)
    elif stream.kind == "ppg":
        with blamed_on_code(find(method or DEFAULT).path):
            track = _from_ppg(stream, streams, method or DEFAULT, window_s, step_s)
    else:
        track = _from_beats(stream, window_s, step_s)
    origin = f"{stream.kind} ({stream.source})" if stream.source else stream.kind
    print(f"wearlab: from its {origin}; not for medical use", file=sys.stderr)
    if plot:
        if Path(plot).resolve() == Path(file).resolve():
            raise InputError("the plot would overwrite the recording", "Name another file.", plot)
        from wearlab.publish.figures import write_picture
        from wearlab.publish.track import heart_rate_track

        write_picture(heart_rate_track(track), plot)
    track.round(3).to_csv(sys.stdout, index=False, lineterminator="\n")


def _from_ppg(
    ppg: Stream, streams: list[Stream], method: str, window_s: float, step_s: float
) -> pd.DataFrame:
    end_s = _duration_s(ppg)
    pulse, acc, acc_rate = pulse_channels(_evenly(ppg, 0, end_s), ppg.channels), None, None
    motions = [s for s in streams if s.kind == "acc" and len(s.channels) == 3 and len(s.time) > 1]
    for motion in sorted(motions, key=lambda motion: motion.source != ppg.source)[:1]:
        lead_s = (ppg.start - motion.start).total_seconds() if ppg.start and motion.start else 0.0
        acc, acc_rate = _evenly(motion, lead_s, lead_s + end_s), motion.rate
    return estimate_hr(
        pulse, ppg.rate, acc, acc_rate=acc_rate, method=method, window=window_s, step=step_s
    )


def _from_beats(stream: Stream, window_s: float, step_s: float) -> pd.DataFrame:
    end_s = _duration_s(stream)
    starts_s = window_starts(end_s, window_s, step_s)
    if not len(starts_s):
        return plain_track(
            np.zeros(1), window_s, np.full(1, np.nan), f"shorter than {window_s:g} s"
        )
    if stream.kind == "ecg":
        bpm = ecg_rates(_evenly(stream, 0, end_s)[:, 0], stream.rate, starts_s, window_s)
    else:
        measure = rate_from_intervals if stream.kind == "rr" else mean_in_windows
        bpm = measure(stream.time, stream.values[:, 0], starts_s, window_s)
    return plain_track(starts_s, window_s, bpm, "no beats or readings")


def _duration_s(stream: Stream) -> float:
    if np.isnan(stream.rate):
        raise InputError("it has a single sample", "Export it again.")
    return stream.time[-1] + (0.0 if stream.kind == "rr" else 1.001 / stream.rate)


def _evenly(stream: Stream, start_s: float, end_s: float) -> Floats:
    return regularise(stream.time, stream.values, stream.rate, start_s, end_s)
