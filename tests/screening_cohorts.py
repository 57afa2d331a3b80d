"""Simulated tables with a known truth, for the tests and for benchmarks/screening_checks.py."""

from functools import cache

import numpy as np
import pandas as pd
from scipy.signal import butter, sosfiltfilt

from wearlab.designs.classification.assemble import assemble
from wearlab.designs.classification.evaluate import model_scores
from wearlab.designs.classification.models import permute_models, validate_models
from wearlab.designs.classification.notes import model_leaks
from wearlab.methods.screening.feature_sets.motion import features as of_motion
from wearlab.methods.screening.feature_sets.signal import features as of_signal
from wearlab.methods.screening.intervals import metrics_with_intervals
from wearlab.methods.screening.validation import cross_validate
from wearlab.plan.config import load_config
from wearlab.simulate.parts.cohort import subject_rng
from wearlab.simulate.screening import _play, has_diagnosis

CONFIG = load_config()
METRICS = ["accuracy", "sensitivity", "specificity", "balanced_accuracy", "auc"]


def cohort(seed, subjects=48, cases=14, features=20, effect=0.0, visits=1, sites=0):
    """Features, labels and groups. Visits share 90% of their variance. Sites differ in their
    features and in their share of cases."""
    rng = np.random.default_rng([seed, subjects])
    x, y = rng.normal(size=(subjects, features)), rng.permutation(subjects) < cases
    groups = np.arange(subjects)
    if sites:
        groups = (y + 2 * rng.normal(size=subjects)).argsort().argsort() * sites // subjects
        x += rng.normal(size=(sites, features))[groups]
    x[y, :3] += effect
    x, y, groups = (part.repeat(visits, axis=0) for part in (x, y, groups))
    return x + (visits > 1) * rng.normal(size=x.shape) / 3, y, groups


def coverage(procedure, cohorts, **design):
    """Of the mean over cohorts, which is chance on noise; and the mean AUC."""
    rows = []
    for seed in range(cohorts):
        x, y, groups = cohort(seed, **design)
        folds, ranking = cross_validate(x, y, procedure, groups)
        rows.append(metrics_with_intervals(y, folds.predicted, ranking, groups))
    rows = pd.DataFrame(rows)
    truth = rows.mean()
    if not design.get("effect"):
        truth[["balanced_accuracy", "auc"]] = 0.5
    covered = {m: (rows[f"{m}_low"].le(truth[m]) & rows[f"{m}_high"].ge(truth[m])) for m in METRICS}
    return pd.DataFrame(covered).assign(mean_auc=rows.auc).mean()


def honest(seed):
    """Any size, correlation, skew and coarseness, with effects of up to 5 SD."""
    rng = np.random.default_rng(seed)
    subjects, features = rng.choice([24, 48, 120]), rng.choice([2, 5, 20, 74])
    x, y, _ = cohort(seed, subjects, subjects // 3, features)
    x += rng.choice([0, 1, 3]) * rng.normal(size=(subjects, 2)) @ rng.normal(size=(2, features))
    x /= x.std(axis=0)
    x[y, : rng.choice([1, features])] += rng.choice([0, 1, 3, 5])
    return [x, np.exp(x / 2), (2 * x).round()][rng.integers(3)], y


def _with(column):
    def plant(seed):
        x, y, _ = cohort(seed)
        return pd.DataFrame(x).assign(extra=column(y, np.random.default_rng(seed))), y

    return plant


def _repeating(rows, jitter):
    def plant(seed):
        x, y, _ = cohort(seed)
        copies = x[:rows] + np.random.default_rng(seed).normal(0, jitter, x[:rows].shape)
        return np.vstack([x, copies]), np.r_[y, y[:rows]]

    return plant


def _order(y):
    return y.argsort(kind="stable").argsort()


LEAKS = {
    "every row twice": _repeating(48, 0),
    "one row twice": _repeating(1, 0),
    "five rows nearly twice": _repeating(5, 0.01),
    "two visits": lambda seed: cohort(seed, 24, 10, visits=2)[:2],
    "eight visits": lambda seed: cohort(seed, 12, 5, visits=8)[:2],
    "row number": _with(lambda y, rng: _order(y)),
    "IDs by class": _with(lambda y, rng: 1000 * y + _order(y)),
    "date": _with(lambda y, rng: pd.to_datetime(30 * y + rng.uniform(0, 40, 48), unit="D")),
    "Unix time": _with(lambda y, rng: 1.7e9 + 1e6 * (y + rng.random(48))),
    "label": _with(lambda y, rng: 7 - 3 * y),
    "label with noise": _with(lambda y, rng: y + rng.normal(0, 0.05, 48)),
    "diagnostic code": _with(lambda y, rng: y * rng.integers(1, 4, 48)),
    "given for cases only": _with(lambda y, rng: np.where(y, rng.normal(size=48), np.nan)),
}


def study_scores(features, subjects, settings):
    cohort, _, _ = assemble(features, subjects, pd.DataFrame(), settings)
    predictions, _ = validate_models(features, cohort, settings)
    permutations = permute_models(features, cohort, settings, 0, 1)
    leaks = model_leaks(features, cohort, settings)
    return model_scores(predictions, permutations, cohort, leaks, len(cohort), settings["seed"])


def control(study, permutations, seed=None):
    """Scores of a shipped study's permuted classifier, on its dataset's children.

    Features come straight from their motion, since exporting and reading it costs ten times more.
    """
    settings, dataset = CONFIG["studies"][study], CONFIG["datasets"]
    dataset = dataset[settings["dataset"]]
    seed = dataset.get("seed", 0) if seed is None else seed
    cases = {
        name: has_diagnosis(name) for name in (f"S{n + 1:02d}" for n in range(dataset["size"]))
    }
    features = [
        row for name in cases for row in _child(name, seed, dataset["effect"] * cases[name])
    ]
    features = pd.DataFrame(features, columns=["subject", "phase", "feature", "value"])
    brief = {"classifiers": settings["classifiers"][:1], "permutations": permutations}
    return study_scores(features, sheet(diagnosis=cases), settings | brief).set_index("model")


def sheet(**columns):
    table = pd.DataFrame(columns).astype(str).reset_index(names="subject")
    return table.melt("subject", var_name="attribute")


@cache
def _child(name, seed, effect):
    settings, rows = CONFIG["studies"]["thesis-screening"], []
    rate_hz, body = settings["rate_hz"], _play(subject_rng(seed, name).spawn(3)[1], effect)
    body = sosfiltfilt(butter(4, settings["lowpass_hz"], fs=rate_hz, output="sos"), body)
    for signal, values in zip(
        ("acc", "gyro"), np.linalg.norm(body.reshape(2, 3, -1), axis=1), strict=True
    ):
        for phase, own in settings["phases"].items():
            piece = values[own["span_s"][0] * rate_hz : own["span_s"][1] * rate_hz]
            found = {"signal": of_signal, "motion": of_motion}[own["feature_set"]](piece, rate_hz)
            rows += [(name, phase, f"{phase}_{signal}_{key}", found[key]) for key in found]
    return rows
