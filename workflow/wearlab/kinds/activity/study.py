"""Activity level (Pham 2020): the paper's random split, and subjects held out."""

from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas as pd
from sklearn.model_selection import PredefinedSplit

from wearlab.designs.folds import deal
from wearlab.designs.measuring import EachRecording, Found, Settings, left_out
from wearlab.designs.rows import Row, Tables, why_unusable
from wearlab.errors import InputError
from wearlab.kinds.activity.tables import CONFUSION, SCORES, WINDOWS
from wearlab.methods.movement.activity import extremes, majority, random_split, svm
from wearlab.recording.session import Recording
from wearlab.recording.trial import TrialError
from wearlab.stats.subjects import SHARE, mean_interval
from wearlab.store.tables import SENSOR

HELD_OUT, SPLIT = "subjects held out", "70/30 split"
_METHODS = {"svm": svm, "majority class": majority}
_MOST_FOLDS = 10
_STAGE = "activity"


def _windows(recording: Recording, settings: Settings) -> Found:
    trial, window_s = recording.trial, settings["window_s"]
    levels = {str(name).casefold(): level for name, level in settings["levels"].items()}
    if (level := levels.get(trial.activity.casefold())) is None:
        fix = "To score an activity, give it in the trials sheet and list it in config.yaml."
        raise TrialError(f"`levels` does not list '{trial.activity}'", fix)
    acc = recording.signal("acc")
    if len(acc.channels) != 3 or acc.rate_hz * window_s < 2:
        cause = "acceleration needs three axes and at least two samples a window"
        raise InputError(cause, "Check the file, or raise `window_s`.")
    starts_s, features, reasons = extremes(acc.evenly(*trial.span_s), acc.rate_hz, window_s)
    if not len(starts_s):
        raise InputError(f"the trial is shorter than {window_s:g} s", "Lower `window_s`.")
    windows = {"start_s": trial.start_s + starts_s, "extremes": list(features), "reason": reasons}
    yield WINDOWS, pd.DataFrame(windows).assign(level=level)
    if reason := why_unusable(reasons):
        yield left_out(_STAGE, reason, recording.sensor, trial)


measure = EachRecording(
    stage=_STAGE, kinds=("acc",), lacking="acceleration", tables=(WINDOWS,), of_recording=_windows
)


def conclude(measured: dict[str, pd.DataFrame], subjects: pd.DataFrame, settings: Row) -> Tables:
    every = measured[WINDOWS.name].sort_values([*SENSOR, "trial", "start_s"])
    scores: list[Row] = []
    confusion: list[Row] = []
    for (device, site), windows in every.groupby(["device", "site"]):
        usable = windows[windows.reason == ""]
        for protocol, method in product((HELD_OUT, SPLIT), _METHODS):
            key = {"device": device, "site": site, "protocol": protocol}
            row = dict.fromkeys(SCORES.columns) | key | {"method": method}
            row["coverage"] = len(usable) / len(windows)
            if reason := _why_not(usable, protocol):
                scores.append(row | {"subjects": 0, "windows": 0, "reason": reason})
                continue
            tested = _predict(usable, protocol, method, settings["seed"])
            scores.append(row | _score(tested, protocol))
            if method == "svm":
                confusion += [key | cell for cell in _confusion(tested, sorted(set(usable.level)))]
    return {SCORES: SCORES.frame(scores), CONFUSION: CONFUSION.frame(confusion)}


def _why_not(windows: pd.DataFrame, protocol: str) -> str:
    if windows.level.nunique() < 2:
        return "fewer than two levels have usable windows"
    if protocol == HELD_OUT and windows.subject.nunique() < 2:
        return "only one subject"
    if protocol == SPLIT and windows.level.is_unique:
        return "too few windows to split"
    return ""


def _predict(windows: pd.DataFrame, protocol: str, method: str, seed: int) -> pd.DataFrame:
    features, levels = np.array(windows.extremes.tolist()), windows.level.to_numpy()
    classify, folds = _METHODS[method], deal(windows.subject, _MOST_FOLDS)
    if protocol == SPLIT:
        folds = np.where(random_split(levels, seed), 0, -1)  # -1 is never tested
    return pd.concat(
        windows.iloc[test].assign(predicted=classify(features[fit], levels[fit], features[test]))
        for fit, test in PredefinedSplit(folds).split()
    )


def _score(tested: pd.DataFrame, protocol: str) -> Row:
    right = tested.predicted == tested.level
    sums, counts = right.groupby(tested.subject).agg(["sum", "size"]).to_numpy(dtype=float).T
    # After a random split every subject is in the training set: no interval speaks of new people.
    low, high = mean_interval(sums, counts, SHARE) if protocol == HELD_OUT else (np.nan, np.nan)
    return {
        "subjects": len(sums),
        "windows": len(tested),
        "accuracy": right.mean(),
        "accuracy_low": low,
        "accuracy_high": high,
        "balanced_accuracy": right.groupby(tested.level).mean().mean(),
        "reason": "",
    }


def _confusion(tested: pd.DataFrame, levels: list[int]) -> Iterator[Row]:
    for level, predicted in product(levels, levels):
        hits = tested.predicted[tested.level == level] == predicted
        yield {"level": level, "predicted": predicted, "windows": hits.sum(), "share": hits.mean()}
