"""Pair each window's reading with the mean of the reference over that window."""

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.designs.agreement.design import Agreement
from wearlab.designs.measuring import Found, Settings
from wearlab.designs.rows import Tables
from wearlab.errors import InputError
from wearlab.kinds.armband.readings import MEASURES, Measure, Windows
from wearlab.kinds.armband.tables import PAIRS
from wearlab.recording.session import Recording
from wearlab.recording.shard import Shard
from wearlab.recording.trial import Trial, TrialError


def measure(shard: Shard, settings: Settings) -> Tables:
    kind = MEASURES[settings["measure"]].sensor_kind
    design = Agreement(
        stage="pairing",
        kinds=(kind,),
        lacking=f"stream of kind {kind} to calibrate",
        tables=(PAIRS,),
        of_recording=_pairs,
    )
    return design(shard, settings)


def _pairs(recording: Recording, settings: Settings) -> Found:
    """Windows without a reading stay, and count against coverage."""
    what = MEASURES[settings["measure"]]
    windows = _windows(recording.trial, settings.get("window_s", what.window_s))
    references = _references(recording, windows, what)
    known = pd.DataFrame({"start_s": windows.edges_s[:-1], "reference": references}).dropna()
    channels = what.read(recording.signal(what.sensor_kind), windows, settings["channels"])
    pairs = [
        known.join(rows[["reading", "reason"]]).assign(channel=name) for name, rows in channels
    ]
    if not pairs:
        raise InputError("its only channel is ambient light", "Check its columns.")
    yield PAIRS, pd.concat(pairs).fillna({"reason": "too short"}).assign(unit=what.unit)


def _windows(trial: Trial, window_s: float) -> Windows:
    if trial.duration_s <= 0 or trial.duration_s + 1e-6 < window_s:
        raise TrialError(
            f"the trial is shorter than a window of {window_s:g} s",
            "Lower `window_s`, or set it to 0 for whole trials.",
        )
    length_s = window_s or trial.duration_s
    return Windows(trial.start_s, length_s, int((trial.duration_s + 1e-6) // length_s))


def _references(recording: Recording, windows: Windows, what: Measure) -> Floats:
    """For SpO2 and temperature, a window takes its value from the first reference that has one."""
    means = np.full(windows.count, np.nan)
    if what.reference_kind == "hr":
        means = recording.reference().bpm(windows.edges_s[:-1], windows.length_s)
    else:
        references = recording.session.in_role("reference", recording.trial)
        for signal in (each for r in references for each in r.signals(what.reference_kind)):
            time_s, values = signal.samples(*recording.trial.span_s)
            own = windows.means(time_s, values[:, 0], what.plausible)
            means = np.where(np.isnan(means), own, means)
    if np.isnan(means).all():
        low, high = what.plausible
        raise TrialError(
            f"no reference of kind {what.reference_kind} between {low} and {high} {what.unit}",
            "List one with the role `reference`, and check its unit and times.",
        )
    return means
