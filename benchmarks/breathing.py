"""Fit the weights of `fusion`'s evidence, and score them on records that the fit has not seen.

Run: python benchmarks/breathing.py. It needs bidmc and capnobase.
"""

from timing import DATA  # isort: skip

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.ndimage import gaussian_filter1d
from scipy.optimize import minimize
from scipy.special import log_softmax

from wearlab.arrays import Floats
from wearlab.cohort import Signal
from wearlab.datasets import bidmc, capnobase
from wearlab.methods.beats.upstrokes import find_pulses
from wearlab.methods.breathing.evidence import FRAME_S, GRID_PER_MIN, HOP, spectra_of, terms
from wearlab.methods.breathing.fusion import fuse
from wearlab.methods.breathing.modulations import SERIES_HZ, Modulations, levelled, modulations
from wearlab.methods.breathing.respiration import LEAST_QUALITY
from wearlab.recording.breaths import reference_rate

FOLDS, FRAMES, PENALTY, LABEL_SD_PER_MIN = 4, 12, 3.0, 0.4
# Long pauses in breathing, in which there is no rate to learn. It is still scored.
NOT_FITTED = "0031"
SHARPER, MAYER = "stronger harmonics", "Mayer wave, simulated"  # scored, and not fitted
LENDERS = ["13", "23", "28", "33", "38", "43", "0031", "0121"]  # those richest in artefacts


@dataclass(frozen=True)
class Case:
    record: str
    group: str
    fold: int
    series: Modulations
    marks_s: list[Floats]


def records() -> Iterator[Case]:
    sets = {"bidmc": bidmc, "capnobase": capnobase}
    listed = [(name, record) for name in sets for record in sets[name].subjects()]
    for number, (name, record) in enumerate(listed):
        items = sets[name].load(DATA / name, record)
        streams = [item.stream for item in items if isinstance(item, Signal)]
        ppg, rate_hz = streams[0].values.ravel().astype(float), sets[name].RATE_HZ
        series = modulations(ppg, rate_hz, find_pulses(ppg, rate_hz))
        marks_s = [stream.time for stream in streams if stream.kind == "breaths"]
        yield Case(record, name, number % FOLDS, series, marks_s)


def played(case: Case, group: str, speeds: Floats) -> Case:
    """The record at other speeds, one for each of its samples."""
    old = case.series
    clock_s = np.cumsum(1 / speeds) / SERIES_HZ
    time_s = np.arange(0, clock_s[-1], 1 / SERIES_HZ)
    *values, trust, heart_bpm = (
        np.interp(time_s, clock_s, row) for row in (*old.values, old.trust, old.heart_bpm * speeds)
    )
    series = Modulations(time_s, np.array(values), trust, heart_bpm, old.faintest)
    marks_s = [np.interp(own_s, old.time_s, clock_s) for own_s in case.marks_s]
    return replace(case, group=group, series=series, marks_s=marks_s)


def breath_in(case: Case, harmonics: tuple[int, ...]) -> Floats:
    """The part of each series that keeps step with the marked breaths."""
    time_s, marks_s = case.series.time_s, case.marks_s[0]
    phase = 2 * np.pi * np.interp(time_s, marks_s, np.arange(len(marks_s)))
    turns = np.exp(1j * np.multiply.outer(harmonics, phase))[:, None]
    parts = gaussian_filter1d(detrended(case) / turns, 10 * SERIES_HZ) * turns
    return 2 * parts.real.sum(axis=0) * (time_s > marks_s[0]) * (time_s < marks_s[-1])


def detrended(case: Case) -> Floats:
    return case.series.values - gaussian_filter1d(case.series.values, 15 * SERIES_HZ)


def added(case: Case, group: str, values: Floats, speed: float) -> Case:
    series = replace(case.series, values=case.series.values + values)
    return played(replace(case, series=series), group, np.full(len(series.time_s), speed))


def mayer_wave(case: Case, random: np.random.Generator) -> Floats:
    """Of about 6 a minute, and a few times the size of each series."""
    time_s = case.series.time_s
    knots_s = np.arange(0, time_s[-1], 10)
    per_min = np.interp(time_s, knots_s, random.uniform(5, 7) * random.normal(1, 0.2, len(knots_s)))
    phase = 2 * np.pi * np.cumsum(per_min) / 60 / SERIES_HZ
    sizes = np.median(abs(detrended(case)), axis=1, keepdims=True)
    sizes *= random.uniform(2, 8) * random.uniform(0.3, 1, sizes.shape)
    return sizes * np.sin(phase + random.uniform(0, 2 * np.pi, sizes.shape))


def stressed(cases: list[Case]) -> Iterator[Case]:
    random = np.random.default_rng(0)
    lent = {
        case.record: (detrended(case) - breath_in(case, (1, 2, 3)))[:, ::-1]
        for case in cases
        if case.record in LENDERS
    }
    folds = {case.record: case.fold for case in cases}
    for case in (case for case in cases if case.record != NOT_FITTED):
        time_s, per_min = case.series.time_s, 60 / np.median(np.diff(case.marks_s[0]))
        yield played(case, "slowed", np.full(len(time_s), max(0.6, 4.8 / per_min)))
        yield played(case, "sped up", np.full(len(time_s), min(1.6, 48 / per_min)))
        steps = np.exp(random.uniform(-0.25, 0.25, 9))[(time_s // 60).astype(int)]
        yield played(case, "changing speed", gaussian_filter1d(steps, 3 * SERIES_HZ))
        # From the same fold, so that nothing of a held-out record reaches the fit.
        lenders = [name for name in lent if folds[name] == case.fold and name != case.record]
        for name in random.permutation(lenders)[:2]:
            artefacts = 0.7 * lent[name][:, : len(time_s)]
            yield added(case, "another record's artefacts", artefacts, random.uniform(0.8, 1.25))
        if per_min < 25:
            sharper = breath_in(case, (2, 3)) - 0.4 * breath_in(case, (1,))
            speed = np.clip(random.uniform(6, 14) / per_min, 0.55, 1.3)
            yield added(case, SHARPER, sharper, speed)
        if per_min > 9.5:
            yield added(case, MAYER, mayer_wave(case, random), 1)


def examples(case: Case) -> tuple[list[str], Floats, Floats]:
    """The terms' names, their values (frames, grid, terms), and the marked rate on the grid."""
    named = terms(spectra_of(case.series, *levelled(case.series)))
    marked = reference_rate(case.marks_s, case.series.time_s[::HOP] - FRAME_S / 2, FRAME_S)
    rows = np.flatnonzero(np.isfinite(marked))
    rows = rows[np.linspace(3, len(rows) - 4, FRAMES).astype(int)]
    labels = np.exp(-(((GRID_PER_MIN - marked[rows, None]) / LABEL_SD_PER_MIN) ** 2) / 2)
    values = np.stack([term[rows] for term in named.values()], axis=-1)
    return list(named), values, labels / labels.sum(axis=1, keepdims=True)


def fit(rows: list[tuple[list[str], Floats, Floats]]) -> dict[str, float]:
    """A conditional logit: which rate of the grid is the marked one."""
    values, labels = (np.concatenate([row[part] for row in rows]) for part in (1, 2))
    flat = values.reshape(labels.size, -1)
    spread = flat.std(axis=0)
    flat = flat / spread

    def loss(weights: Floats) -> tuple[float, Floats]:
        log_p = log_softmax((flat @ weights).reshape(labels.shape), axis=1)
        pull = PENALTY * weights / np.maximum(spread, 0.3) ** 2
        slope = (np.exp(log_p) - labels).ravel() @ flat + pull
        return pull @ weights / 2 - (labels * log_p).sum(), slope

    best = minimize(loss, np.zeros(len(spread)), jac=True, method="L-BFGS-B", tol=1e-6).x / spread
    return dict(zip(rows[0][0], best.round(2).tolist(), strict=True))


def errors(case: Case, weights: dict[str, float]) -> pd.DataFrame:
    starts_s = np.arange(0, case.series.time_s[-1] - FRAME_S + 1, 2.0)
    usable = np.ones(len(starts_s), bool)
    per_min, quality, breathing = fuse(case.series, starts_s, usable, FRAME_S, weights)
    marked = reference_rate(case.marks_s, starts_s, FRAME_S)
    error = np.where(breathing & (quality >= LEAST_QUALITY), abs(per_min - marked), np.nan)
    rows = pd.DataFrame({"group": case.group, "record": case.record, "error": error})
    return rows[np.isfinite(marked)]


def main() -> None:
    cases = list(records())
    cases += list(stressed(cases))
    fitted = [
        (case.fold, examples(case))
        for case in cases
        if case.record != NOT_FITTED and case.group not in (SHARPER, MAYER)
    ]
    print("WEIGHTS =", fit([rows for _, rows in fitted]))
    without = [fit([rows for own, rows in fitted if own != fold]) for fold in range(FOLDS)]
    scored = pd.concat(errors(case, without[case.fold]) for case in cases)
    table = scored.groupby("group", sort=False).error.agg(["mean", "count", "size"])
    print(table.assign(coverage=table.pop("count") / table["size"]).round(3))


if __name__ == "__main__":
    main()
