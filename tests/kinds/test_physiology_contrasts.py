import numpy as np
import pandas as pd
import pytest
from scipy import stats

from wearlab.designs.periods.contrasts import between_groups, between_phases, named_pairs
from wearlab.designs.periods.measures import MEASURES
from wearlab.errors import InputError
from wearlab.stats.groups import hedges_g, shuffled_p, welch_interval

PAIR = [("task", "rest")]
SETTINGS = {"measures": ["hr_bpm", "rmssd_ms"], "seed": 0}


def cohort(count, shift=10.0, repeats=1):
    """Heart rate rises by about ``shift``, RMSSD halves, and movement stays."""
    rng, rows = np.random.default_rng(0), []
    for subject in range(count):
        level, noise = rng.normal(70, 10), rng.normal(0, 1, 2)
        values = {
            "rest": (level, level),
            "task": (level + shift + noise[0], level / (2 + noise[1] / 9)),
        }
        for place, (activity, (bpm, rmssd)) in enumerate(list(values.items()) * repeats):
            names = {"subject": f"S{subject:02}", "activity": activity, "trial": str(place)}
            rows.append(names | {"start_s": place, "hr_bpm": bpm, "rmssd_ms": rmssd})
    same = {"session": "1", "device": "e4", "site": "wrist", "duration_s": 1, "movement_mg": 5}
    same |= {"hr_source": "ppg", "rmssd_source": "ppg"}
    return pd.DataFrame(rows).assign(**same, **{f"{m.stem}_coverage": 1.0 for m in MEASURES})


def test_a_known_change_is_found_and_repeats_add_no_certainty():
    table = between_phases(cohort(12), PAIR, SETTINGS)
    assert list(table.difference) == pytest.approx([10, -50], rel=0.1)
    assert list(table.unit) == ["bpm", "%"] and list(table.movement_change_pct) == [0, 0]
    assert list(table.p_holm) == pytest.approx([2 * 2 / 2**12] * 2)
    assert (table.difference_low < [10, -50]).all() and (table.difference_high > [10, -50]).all()
    assert (table.note == "confounded with order: later for 12 of 12").all()
    pd.testing.assert_frame_equal(table, between_phases(cohort(12, repeats=4), PAIR, SETTINGS))


def test_a_small_cohort_is_told_so_and_its_intervals_reach_zero():
    table = between_phases(cohort(6), PAIR, SETTINGS)
    assert table.note.str.startswith("too few subjects ever to be significant: it takes 7").all()
    assert (table.difference_low * table.difference_high <= 0).all()


def test_groups_differ_in_their_change_and_not_at_rest():
    rows, groups = cohort(14), pd.Series(["yes", "no"] * 7, [f"S{n:02}" for n in range(14)])
    rows.loc[(rows.activity == "task") & (rows.subject.map(groups) == "yes"), "hr_bpm"] += 8
    table = between_groups(rows, PAIR, groups, SETTINGS)
    [found] = table[table.p_holm <= 0.05].itertuples()
    assert (found.phase, found.group, found.measure) == ("task less rest", "yes", "hr_bpm")
    wide = rows.pivot(index="subject", columns="activity", values="hr_bpm")
    changes = [(wide.task - wide.rest)[groups == name] for name in ("yes", "no")]
    expected = stats.ttest_ind(*changes, equal_var=False).confidence_interval()
    assert (found.difference_low, found.difference_high) == pytest.approx(tuple(expected))


def test_a_misspelt_phase_is_refused():
    with pytest.raises(InputError, match="Did you mean 'task'"):
        named_pairs(cohort(2), {"contrasts": [["tusk", "rest"]]})


def test_two_groups_against_scipy_and_by_hand():
    first, second = np.array([4.0, 5, 6]), np.array([0.0, 1, 2, 3.5])
    expected = stats.ttest_ind(first, second, equal_var=False).confidence_interval()
    assert welch_interval(first, second) == pytest.approx(tuple(expected))
    assert shuffled_p(first, first - 3, 0) == pytest.approx(2 / 20)
    assert hedges_g(first, first - 3) == pytest.approx(3 * 0.8)
