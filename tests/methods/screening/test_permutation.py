import numpy as np
import pandas as pd
import pytest

from wearlab.errors import InputError
from wearlab.kinds.calibration.plots import calibration
from wearlab.kinds.calibration.study import measure, summarise
from wearlab.kinds.calibration.tables import CALIBRATION_RUNS
from wearlab.methods.screening.metrics import confusion_metrics
from wearlab.methods.screening.permutation import (
    Shuffler,
    exact_p,
    permuted_scores,
    thesis_draws,
    thesis_p,
)
from wearlab.methods.screening.procedure import Procedure
from wearlab.methods.screening.validation import Validator
from wearlab.plan.config import load_config
from wearlab.stats.subjects import wilson

Y = np.arange(48) < 14
DEFAULTS = load_config()["studies"]["calibration"]
SMALL = DEFAULTS | {"subjects": 20, "cases": 7, "features": 10, "keep": 3, "permutations": 20}


def calibrate(settings, part, parts):
    return measure((part, parts), settings)[CALIBRATION_RUNS]


def answers(cases_right, others_right):
    return np.r_[np.arange(14) < cases_right, np.arange(34) >= others_right]


@pytest.mark.parametrize(
    ("right", "thesis"), [((9, 27), [0.75, 0.64, 0.79]), ((5, 20), [0.52, 0.36, 0.59])]
)
def test_the_thesis_counts_give_its_metrics(right, thesis):
    metrics = confusion_metrics(Y, answers(*right))
    assert [round(metrics[m], 2) for m in ("accuracy", "sensitivity", "specificity")] == thesis


def test_wilsons_interval_is_newcombes():
    # Newcombe 1998, table I.
    assert wilson(81, 263) == pytest.approx((0.2553, 0.3662), abs=5e-5)
    assert wilson(0, 20) == pytest.approx((0, 0.1611), abs=5e-5)


def test_permutations_are_the_same_however_they_are_split():
    x = np.random.default_rng(1).normal(size=(48, 8))
    whole, *parts = (
        permuted_scores(Validator(x, Procedure()), Shuffler(Y), which, 5)
        for which in (range(7), range(3), range(3, 7))
    )
    np.testing.assert_array_equal(whole, np.hstack(parts))
    assert len(set(whole[0])) > 1


def test_strata_keep_their_cases():
    strata = np.array(["f", "m", None] * 16)
    shuffle = Shuffler(Y, strata)
    shuffled = np.array([shuffle(i, 0) for i in range(300)])
    for start in range(3):
        assert (shuffled[:, start::3].sum(axis=1) == Y[start::3].sum()).all()
    assert shuffled.mean(axis=0) == pytest.approx(14 / 48, abs=0.13)


def test_p_values():
    assert exact_p(0.1 + 0.2, [0.3, 0.2, 0.9]) == 3 / 4
    draws = thesis_draws(12, 48, 0)
    assert draws.mean() == pytest.approx(13 / 50, abs=0.02)
    assert thesis_p(draws, np.r_[np.full(100, 0.5), np.zeros(900)]) < 1e-20
    assert thesis_p(draws, np.full(100, 0.05)) > 0.99


def test_on_noise_only_the_exact_test_keeps_its_level():
    rates = summarise(calibrate(SMALL | {"cohorts": 200, "effects": []}, 0, 1)).set_index("test")
    assert 0.01 <= rates.rate["exact"] <= 0.08
    assert rates.rate_low["thesis"] > 0.15


def test_calibration_is_the_same_in_any_number_of_parts():
    settings = SMALL | {"cohorts": 3, "effects": [0.1, 4], "sizes": [20, 30], "power_cohorts": 4}
    whole = calibrate(settings, 0, 1)
    split = pd.concat([calibrate(settings, part, 3) for part in range(3)])
    order = ["effect_sd", "subjects", "cohort"]
    pd.testing.assert_frame_equal(whole, split.sort_values(order, ignore_index=True))
    table = summarise(split)
    assert table[table.effect_sd == 4].subjects_needed.tolist() == [20, 20]
    assert table[table.effect_sd < 4].subjects_needed.isna().all()
    assert whole.permutations_run.min() < 20
    assert len(calibration(table).axes) == 2


@pytest.mark.parametrize("bad", [{"sizes": [5]}, {"permutations": 19}])
def test_a_calibration_that_cannot_work_is_refused(bad):
    with pytest.raises(InputError):
        calibrate(SMALL | bad, 0, 1)
