"""A wearable's intervals against ECG, before and after cleaning, and against movement."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.errors import InputError
from wearlab.stats.agreement import concordance
from wearlab.studies.clock_evidence import Evidence
from wearlab.studies.companion import Shard, Tables
from wearlab.studies.exclusions import excluded
from wearlab.studies.rr_methods import available, cleaned, left_out, with_absent
from wearlab.tables.data import EXCLUSIONS
from wearlab.tables.rr_cleaning import HRV, SCORES, WINDOWS
from wearlab.tables.store import Store
from wearlab.vitals.hrv import hrv
from wearlab.vitals.rr_series import FEWEST_INTERVALS, checked, running_median

_REFERENCE_OUTLIER = 0.3  # of the local median
_FEWEST_WINDOWS = 5  # for a regression


def measure(shard: Shard, settings: dict[str, Any]) -> Tables:
    rows: list[dict[str, Any]] = []
    exclusions = []
    streams = shard.store.streams
    for stream in list[Any](
        streams[(streams.kind == "rr") & (streams.role != "reference")].itertuples()
    ):
        try:
            reference = _reference(shard.store, stream)
            time_s, values = shard.store.read(stream)
            versions = {name: cleaned(name, values[:, 0], time_s) for name in available()}
        except InputError as error:
            exclusions.append(left_out(stream, error.reason))
            continue
        for trial, span_s in _windows(shard, stream, settings["window_s"]):
            keys = {key: getattr(stream, key) for key in ("subject", "session", "device", "site")}
            keys |= {"trial": trial.trial, "activity": trial.activity}
            keys |= {"start_s": span_s[0] - trial.start_s}
            keys |= {"movement_m_s2": _movement(shard.store, stream, span_s)}
            try:
                rows += [
                    keys | {"method": name} | _scored(version, reference, span_s)
                    for name, version in versions.items()
                ]
            except InputError as error:
                reason = f"from {keys['start_s']:.0f} s, {error.cause}"
                exclusions.append(left_out(stream, reason, trial.trial))
                rows += [keys | {"method": name, "coverage": 0.0} for name in versions]
    windows = WINDOWS.frame(pd.DataFrame(rows, columns=WINDOWS.columns))
    return {WINDOWS: windows, EXCLUSIONS: EXCLUSIONS.frame(exclusions)}


def _reference(store: Store, stream: Any) -> pd.DataFrame:
    """The ECG's intervals. Its own gross faults become gaps: no method under test touches it."""
    session = store.of_session(stream)
    own = session[(session.role == "reference") & session.kind.isin(["rr", "beats", "ecg"])]
    if own.empty:
        raise InputError("the session has no reference with beats", "Add its ECG or RR intervals.")
    closes_s, given_s = Evidence(store, own).intervals
    try:
        time_s, rr_s = checked(given_s, closes_s)
    except InputError as error:
        raise InputError(f"in the reference, {error.cause}", error.fix) from None
    known = np.isfinite(rr_s)
    time_s, rr_s = time_s[known], rr_s[known]
    sound = np.abs(rr_s / running_median(rr_s, 11) - 1) < _REFERENCE_OUTLIER
    return pd.DataFrame({"time_s": time_s, "rr_s": np.where(sound, rr_s, np.nan)})


def _windows(shard: Shard, stream: Any, window_s: float) -> Iterator[tuple[Any, Floats]]:
    """Each trial in equal parts, as many as can last ``window_s``; a shorter trial whole."""
    for trial in list[Any](shard.trials.itertuples()):
        own = (trial.subject, trial.session) == (stream.subject, stream.session)
        if own and not excluded(shard.listed, trial, stream.device, stream.site):
            count = max(int((trial.end_s - trial.start_s) // window_s), 1)
            edges_s = np.linspace(trial.start_s, trial.end_s, count + 1)
            yield from ((trial, edges_s[part : part + 2]) for part in range(count))


def _movement(store: Store, stream: Any, span_s: Floats) -> float:
    """The RMS of the same sensor's acceleration about each second's mean, which is gravity."""
    own = store.of_session(stream)
    own = own[(own.kind == "acc") & (own.device == stream.device) & (own.site == stream.site)]
    for acc in own.itertuples():
        time_s, values = store.read(acc, *span_s)
        inside = (time_s >= span_s[0]) & (time_s < span_s[1])
        if inside.any():
            seconds = pd.DataFrame(values[inside]).groupby(np.floor(time_s[inside]))
            return float(np.sqrt(seconds.var().mean().sum(skipna=False)))
    return np.nan


def _scored(version: pd.DataFrame, reference: pd.DataFrame, span_s: Floats) -> dict[str, Any]:
    own, true = (rows[rows.time_s.between(*span_s)] for rows in (version, reference))
    pairs = pd.merge_asof(
        own, true, on="time_s", direction="nearest", tolerance=1.0, suffixes=("", "_true")
    ).dropna()
    if len(pairs) < FEWEST_INTERVALS:
        raise InputError(f"the sensor and the ECG share under {FEWEST_INTERVALS} intervals")
    found, truth = (hrv(rows.rr_s, time_s=rows.time_s) for rows in (own, true))
    x, y = pairs.rr_s.to_numpy(), pairs.rr_s_true.to_numpy()
    (ss_x, ss_xy), (_, ss_y) = np.cov(x, y, ddof=0) * len(x)
    return asdict(found) | {
        "coverage": min(pairs.rr_s.sum() / np.ptp(span_s), 1.0),
        "edited_pct": 100 * own.edited.mean(),
        "concordance": concordance(len(x), x.mean() - y.mean(), ss_x, ss_y, ss_xy),
        "ecg_rmssd_ms": truth.rmssd_ms,
        "ecg_hf_ms2": truth.hf_ms2,
    }


def conclude(
    measured: dict[str, pd.DataFrame], subjects: pd.DataFrame, settings: dict[str, Any]
) -> Tables:
    keys = ["subject", "session", "device", "site", "trial", "start_s"]
    windows = measured[WINDOWS.name].sort_values([*keys, "method"], ignore_index=True)
    rows = []
    for (device, site), group in windows.groupby(["device", "site"]):
        # A measure is compared only on the windows where every method has it.
        errors = group.assign(
            rmssd_error=group.rmssd_ms - group.ecg_rmssd_ms,
            hf_error=group.hf_ms2 - group.ecg_hf_ms2,
        )
        for name in ("concordance", "rmssd_error", "hf_error"):
            shared = errors.assign(known=errors[name].notna()).groupby(keys).known.transform("all")
            errors[name] = errors[name].where(shared)
        scores = [{"method": name} | _summary(own) for name, own in errors.groupby("method")]
        rows += with_absent(scores, {"device": device, "site": site})
    return {SCORES: SCORES.frame(rows), HRV: HRV.frame(windows)}


def _summary(own: pd.DataFrame) -> dict[str, Any]:
    return {
        "subjects": own.subject[own.concordance.notna()].nunique(),
        "windows": own.concordance.count(),
        "coverage": own.coverage.mean(),
        "edited_pct": own.edited_pct.mean(),
        "concordance": own.concordance.mean(),
        "rmssd_windows": own.rmssd_error.count(),
        "rmssd_mae_ms": own.rmssd_error.abs().mean(),
        "rmssd_bias_ms": own.rmssd_error.mean(),
        "hf_windows": own.hf_error.count(),
        "hf_mae_ms2": own.hf_error.abs().mean(),
    } | _against_movement(own.dropna(subset=["movement_m_s2", "concordance"]))


def _against_movement(own: pd.DataFrame) -> dict[str, float]:
    x, y = own.movement_m_s2, own.concordance
    slope = intercept = r2 = np.nan
    if len(own) >= _FEWEST_WINDOWS and x.std() > 0 and y.std() > 0:
        (slope, intercept), r2 = np.polyfit(x, y, 1), x.corr(y) ** 2
    return {"movement_windows": len(own), "slope": slope, "intercept": intercept, "r2": r2}
