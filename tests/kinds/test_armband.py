"""Armband calibrations, against known signals, SciPy and what the public sets document."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from companion_study import run_study
from wearlab.cohort import Exclusion, Signal, Trial
from wearlab.errors import InputError
from wearlab.kinds.armband import study as armband
from wearlab.kinds.armband.tables import FITS, PAIRS, SCORES
from wearlab.methods.vital_signs.spo2 import spo2
from wearlab.plugins import DATASETS
from wearlab.stats.regression import MODELS, calibrate, held_out
from wearlab.store.tables import EXCLUSIONS
from wearlab.stream import sampled


def light(ratio, bpm=72, seconds=80):
    pulse = np.sin(2 * np.pi * bpm / 60 * np.arange(50 * seconds) / 50)
    return 900 * (1 + 0.01 * ratio * pulse), 4000 * (1 + 0.01 * pulse)


def study(folder, load, subjects, **settings):
    return run_study(armband, load, subjects, folder, {"channels": ["red", "infrared"]} | settings)


@pytest.mark.parametrize("ratio", [0.4, 1.0, 1.6])
def test_spo2_of_a_known_ratio(ratio):
    assert spo2(*light(ratio), 50).spo2_pct.tolist() == pytest.approx([110 - 25 * ratio] * 8)


def test_spo2_gives_a_reason_for_what_is_no_pulse():
    red, infrared = light(0.5)
    noise = 1000 + np.random.default_rng(0).normal(size=(2, 30_000))
    filtered = red - red.mean(), infrared - infrared.mean()
    for pair in [noise, filtered, (red * 0, infrared), (red * np.nan, red), light(1, seconds=3)]:
        rows = spo2(*pair, 50)
        assert len(rows) and rows.spo2_pct.isna().all() and (rows.reason != "").all()
    with pytest.raises(InputError, match="shape"):
        spo2(red[1:], infrared, 50)


def test_a_line_and_its_intervals_match_scipy():
    x, noise = np.random.default_rng(1).normal(size=(2, 12))
    y = 2 * x + noise
    fit, truth = calibrate(x, y, "linear"), stats.linregress(x, y)
    assert (fit.slope, fit.intercept) == pytest.approx((truth.slope, truth.intercept))
    confidence = fit.predict(np.zeros(1))[1]
    assert confidence == pytest.approx(stats.t.ppf(0.975, 10) * truth.intercept_stderr)
    assert calibrate(np.ones(12), y, "linear") is None


@pytest.mark.parametrize("model", ["bias", "linear"])
def test_prediction_intervals_hold_95_percent_of_new_values(model):
    inside = []
    for x, noise in np.random.default_rng(2).normal(size=(800, 2, 25)):
        y = x + 3 + noise
        predicted, _, reach = calibrate(x[:5], y[:5], model).predict(x[5:])
        inside.append(abs(predicted - y[5:]) <= reach)
    assert np.mean(inside) == pytest.approx(0.95, abs=0.015)


@pytest.mark.parametrize("model", MODELS)
def test_no_fold_sees_its_own_reference(model):
    x, y = np.random.default_rng(3).normal(size=(2, 40))
    folds = np.arange(40) // 10
    before, after = (held_out(x, y + shift * (folds == 0), folds, model) for shift in (0, 50))
    assert (before[:, :10] == after[:, :10]).all() and (before[0, 10:] != after[0, 10:]).all()


def wearer(subject):
    n = ["a", "b", "c", "dead", "short", "unwanted"].index(subject)
    alive, ratio, bpm = subject != "dead", 0.5 + 0.1 * n, 60 + 12 * n
    ppg = np.column_stack(light(ratio, bpm)) * alive
    yield Signal("1", "band", "arm", sampled("ppg", 50, ppg, ("Red", "IR")))
    yield Signal("1", "band", "arm", sampled("temperature", 1, np.full(80, (32.0 + n) * alive)))
    for kind, value in {"hr": bpm + 3, "spo2": 112 - 25 * ratio, "temperature": 36 + n}.items():
        yield Signal("1", "monitor", "finger", sampled(kind, 1, np.full(80, value)), "reference")
    yield Trial("1", "1", "rest", 0, 5 if subject == "short" else 80)
    if subject == "unwanted":
        yield Exclusion("loose strap", stage="sheet")


@pytest.mark.parametrize(("name", "bias"), [("heart_rate", 3), ("spo2", 2), ("temperature", 4)])
def test_a_known_bias_is_found_and_bad_recordings_get_reasons(name, bias, tmp_path):
    tables = study(
        tmp_path, wearer, ["a", "b", "c", "dead", "short", "unwanted"], measure=name, window_s=40
    )
    assert tables[FITS].query("model == 'bias'").intercept.iloc[0] == pytest.approx(bias, abs=0.1)
    scores = tables[SCORES].query("scored_on == 'subjects left out'").groupby("model").first()
    assert scores.mae["bias"] < 0.1 < scores.mae["mean"]
    assert set(scores.coverage) == {0.75} and set(scores.subjects) == {3}
    assert (tables[PAIRS].query("subject == 'dead'").reason != "").all()
    assert tables[EXCLUSIONS].subject.tolist() == ["dead", "short"]


def test_a_dead_sensor_alone_gets_no_number(tmp_path):
    scores = study(tmp_path, wearer, ["dead"], measure="spo2")[SCORES]
    assert scores.mae.isna().all() and set(scores.note) == {"no readings"}


def test_oxiwear_follows_its_oximeter_on_blocks_left_out(public, tmp_path):
    load = partial(DATASETS.load("oxiwear-red-ir").load, public("oxiwear-red-ir"))
    tables = study(tmp_path, load, ["1"], measure="spo2", window_s=0)
    assert len(tables[PAIRS]) == 58
    scores = tables[SCORES].query("scored_on == 'blocks of time left out'").set_index("model")
    assert scores.mae["linear"] < scores.mae["mean"] / 2
    assert tables[SCORES][["interval_coverage", "mae_low"]].isna().all(axis=None)
    assert tables[FITS].prediction_half_width.isna().all()


def test_the_interval_of_the_error_counts_subjects_and_not_windows():
    def scores(repeats):
        x, error = np.random.default_rng(4).normal(size=(2, 6))
        pairs = pd.DataFrame({"subject": [*"abcdef"], "reading": x, "reference": x + error})
        pairs = pd.concat([pairs] * repeats).reindex(columns=PAIRS.columns, fill_value="")
        return armband.conclude({PAIRS.name: pairs}, None, {})[SCORES].set_index("scored_on")

    once, often = (scores(repeats)[["mae_low", "mae", "mae_high"]] for repeats in (1, 20))
    pd.testing.assert_frame_equal(once, often)
    assert (np.diff(once.drop("fitted data")) > 0).all()
    assert once.mae_low["fitted data"].isna().all()
