"""Each recording's rates and intervals, beside its references."""

import numpy as np
import pandas as pd

from wearlab.designs.agreement.breathing import breathing_rates
from wearlab.designs.agreement.design import Agreement
from wearlab.designs.measuring import Found, Settings
from wearlab.errors import InputError
from wearlab.kinds.fingertip.tables import BREATHS, INTERVALS, MEASURED, PAIRS, WINDOWS
from wearlab.methods.beats.pulses import WINDOW_S, guided_pulses
from wearlab.methods.breathing.respiration import LOWEST_HZ
from wearlab.methods.camera.finger_pulse import RATE_HZ, best_channel, paired_intervals
from wearlab.recording.series import Intervals
from wearlab.recording.session import Recording
from wearlab.recording.trial import Trial
from wearlab.signal.blocks import LongSignal
from wearlab.signal.windows import covered_s

BREATH_WINDOW_S = 32.0
_BREATH_METHODS, _BREATH_STEP_S = ("ridge", "fusion"), 2.0


def _of_recording(recording: Recording, settings: Settings) -> Found:
    camera, trial = recording.signal("ppg"), recording.trial
    # A slower camera keeps its own rate: on a finer grid its frames would pass for gaps.
    rate_hz = camera.rate_hz if camera.rate_hz < RATE_HZ / 2 else RATE_HZ
    colours = camera.evenly(*trial.span_s, rate_hz)
    if (length_s := covered_s(len(colours), rate_hz)) < WINDOW_S:
        raise InputError(f"it lasts under {WINDOW_S:g} s", "Record for longer.")
    channel, rates = best_channel(colours, rate_hz)
    starts_s = rates.start_s.to_numpy() + trial.start_s
    name = camera.channels[channel] if rates.bpm.notna().any() else "none"
    reference_bpm = recording.reference_bpm(starts_s, WINDOW_S)
    yield WINDOWS, rates.assign(channel=name, reference_bpm=reference_bpm)

    trace = colours[:, channel]
    pulses = guided_pulses(trace, rate_hz, rates)
    yield INTERVALS, pulses.assign(interval_ms=1000 * pulses.rr_s).dropna(subset="interval_ms")
    if np.isfinite(reference_bpm).any():
        series = recording.reference().series
        if isinstance(series, Intervals):
            yield PAIRS, _pairs(pulses, series, trial)
    if length_s >= BREATH_WINDOW_S and rate_hz >= LOWEST_HZ:
        pulse = LongSignal.of_array(trace[:, None], rate_hz)
        timing_s = BREATH_WINDOW_S, _BREATH_STEP_S
        yield BREATHS, breathing_rates(pulse, recording, _BREATH_METHODS, *timing_s)


def _pairs(pulses: pd.DataFrame, reference: Intervals, trial: Trial) -> pd.DataFrame:
    within = (reference.time_s >= trial.start_s) & (reference.time_s < trial.end_s)
    within &= np.isfinite(reference.rr_s)
    beats_s, rr_s = reference.time_s[within], reference.rr_s[within]
    closes_s = pulses.time_s.to_numpy() + trial.start_s
    paired_s = paired_intervals(closes_s, pulses.rr_s.to_numpy(), beats_s, rr_s)
    return pd.DataFrame(
        {
            "time_s": beats_s - trial.start_s,
            "interval_ms": 1000 * paired_s,
            "reference_ms": 1000 * rr_s,
        }
    )


measure = Agreement(
    stage="fingertip",
    kinds=("ppg",),
    lacking="fingertip video or PPG",
    tables=MEASURED,
    of_recording=_of_recording,
    reference_column="reference_bpm",
    unscored="its heart rate is not scored: no reference covers it. List an `hr` or `rr` stream"
    " with the role `reference`.",
)
