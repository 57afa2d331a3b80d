"""Sleep and rest from a wrist's counts or acceleration: docs/methods/steps-and-sleep.md."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wearlab.arrays import Bools, Floats, as_floats, positive
from wearlab.errors import InputError, suggest
from wearlab.methods.movement.choi import choi_not_worn
from wearlab.methods.movement.intensity import check_gravity
from wearlab.methods.movement.wear import worn
from wearlab.methods.sleep import scoring
from wearlab.methods.sleep.rest import rest_periods
from wearlab.signal.averaging import averaged
from wearlab.signal.gaps import runs

_OF_COUNTS = {"cole_kripke": scoring.cole_kripke, "sadeh": scoring.sadeh}
_OF_ACCELERATION = "van_hees"
_QUIET_COUNTS = 100  # in a minute
_LEAST_OF_MINUTE = 0.1  # the share of its samples from which a minute's counts are estimated
# A sleeper's counts can be zero for longer than Choi's rule allows, though not for this long.
_LONGEST_STILL_MIN = 180
_BESIDE_MIN = 30


@dataclass(frozen=True)
class Sleep:
    epochs: pd.DataFrame  # start_s, asleep, known
    periods: pd.DataFrame  # start_s, end_s, main


def detect_sleep(movement: ArrayLike, rate: float, *, method: str | None = None) -> Sleep:
    """Return rest as a wrist shows it. It gives no stages, and is not a diagnosis.

    ``movement`` is (n, 3) acceleration in m/s², or (n,) counts in each sample, NaN where missing.
    Counts are scored by "cole_kripke", the default, or "sadeh", and acceleration by "van_hees".

    ``epochs`` says whether each minute, or each 5 s of acceleration, is ``asleep``. One that is
    missing or off the wrist is not ``known``, and never asleep. ``periods`` has each period of
    rest, and whether it is its day's ``main`` one.
    """
    values, rate_hz = as_floats(movement, "movement"), positive(rate, "rate")
    if values.ndim == 1 or values.shape[1:] == (1,):
        return _from_counts(values.ravel(), rate_hz, _chosen(method, list(_OF_COUNTS), "counts"))
    if values.shape[1:] != (3,):
        fix = "Give acceleration as (n, 3), or counts as (n,)."
        raise InputError(f"movement has shape {values.shape}", fix)
    _chosen(method, [_OF_ACCELERATION], "acceleration")
    return _from_acceleration(values, rate_hz)


def _chosen(method: str | None, known: list[str], of: str) -> str:
    name = (method or known[0]).casefold().replace("-", "_").replace(" ", "_")
    if name not in known:
        raise InputError(f"'{method}' is no method for {of}", suggest(name, known))
    return name


def _from_counts(counts: Floats, rate_hz: float, method: str) -> Sleep:
    minutes = _per_minute(counts, rate_hz)
    is_recorded = np.isfinite(minutes)
    asleep = _OF_COUNTS[method](np.nan_to_num(minutes)) & is_recorded
    is_off = _off_the_wrist(minutes, asleep)
    periods = rest_periods(minutes < _QUIET_COUNTS, is_recorded, is_off, 60.0)
    return Sleep(_epochs(asleep, is_recorded & ~is_off, 60.0), periods)


def _per_minute(counts: Floats, rate_hz: float) -> Floats:
    """Missing samples are taken to be like the rest of their minute."""
    if rate_hz * 60 < 0.999:
        raise InputError("the counts' epochs are longer than a minute", "Export shorter ones.")
    if (counts < 0).any():
        raise InputError("some counts are negative", "Give counts, or all three axes in m/s².")
    if not (whole := int(np.ceil(len(counts) / rate_hz / 60 - 1e-6))):
        raise InputError("movement is empty", "Give at least a minute of counts.")
    is_known = np.isfinite(counts)
    minute = (np.arange(len(counts)) / rate_hz / 60 + 1e-6).astype(int)[is_known]
    share = np.bincount(minute, minlength=whole) / (60 * rate_hz)
    sums = np.bincount(minute, counts[is_known], whole)
    return sums / np.where(share >= _LEAST_OF_MINUTE, share.round(9), np.nan)


def _off_the_wrist(minutes: Floats, asleep: Bools) -> Bools:
    """Choi's periods, less the shorter ones that have sleep on a side."""
    is_off = choi_not_worn(minutes)
    for first, end in zip(*runs(is_off), strict=True):
        sides = asleep[max(first - _BESIDE_MIN, 0) : first], asleep[end : end + _BESIDE_MIN]
        is_beside_sleep = any(len(side) and side.mean() > 0.5 for side in sides)
        if end - first < _LONGEST_STILL_MIN and is_beside_sleep:
            is_off[first:end] = False
    return is_off


def _from_acceleration(acc: Floats, rate_hz: float) -> Sleep:
    check_gravity(acc)
    is_worn = averaged(worn(acc=(acc, rate_hz)), 1, 1 / scoring.ANGLE_EPOCH_S)
    angles_deg = scoring.arm_angles(acc, rate_hz)[: len(is_worn)]
    is_recorded, is_off = np.isfinite(angles_deg) & np.isfinite(is_worn), is_worn < 1
    asleep = scoring.van_hees(angles_deg)
    periods = rest_periods(asleep, is_recorded, is_off, scoring.ANGLE_EPOCH_S)
    return Sleep(_epochs(asleep, is_recorded & ~is_off, scoring.ANGLE_EPOCH_S), periods)


def _epochs(asleep: Bools, is_known: Bools, epoch_s: float) -> pd.DataFrame:
    start_s = float(epoch_s) * np.arange(len(asleep))
    return pd.DataFrame({"start_s": start_s, "asleep": asleep & is_known, "known": is_known})
