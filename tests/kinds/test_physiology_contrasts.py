import numpy as np
import pandas as pd
import pytest
from scipy import stats

from wearlab.designs.periods.contrasts import between_groups, between_phases, named_pairs
from wearlab.designs.periods.measures import MEASURES
from wearlab.errors import InputError
from wearlab.kinds.physiology import views
from wearlab.kinds.physiology.outputs import outputs
from wearlab.publish.csv_latex import write_table
from wearlab.stats.groups import hedges_g, welch_t

PAIR = [("task", "rest")]
SETTINGS = {"measures": ["hr_bpm", "rmssd_ms"]}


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
    assert (table.p_holm < 0.001).all()
    assert (table.difference_low < [10, -50]).all() and (table.difference_high > [10, -50]).all()
    assert (table.note == "confounded with order: later for 12 of 12").all()
    pd.testing.assert_frame_equal(table, between_phases(cohort(12, repeats=4), PAIR, SETTINGS))


def test_a_contrast_is_scipys_paired_t_and_a_skewed_measure_is_logged():
    rows = cohort(5, shift=0.5)
    rate, rmssd = between_phases(rows, PAIR, SETTINGS).itertuples()
    wide = rows.pivot(index="subject", columns="activity", values=["hr_bpm", "rmssd_ms"])
    test = stats.ttest_rel(wide.hr_bpm.task, wide.hr_bpm.rest)
    found = rate.difference_low, rate.difference_high, rate.p_value
    assert found == pytest.approx((*test.confidence_interval(), test.pvalue))
    test = stats.ttest_rel(np.log(wide.rmssd_ms.task), np.log(wide.rmssd_ms.rest))
    found = rmssd.difference_low, rmssd.difference_high, rmssd.p_value
    assert found == pytest.approx((*100 * np.expm1(test.confidence_interval()), test.pvalue))
    assert (rmssd.unit, rmssd.mean_unit) == ("%", "ms")
    assert rmssd.p_holm == pytest.approx(2 * test.pvalue)


def test_a_cohort_too_small_to_test_is_told_so():
    table = between_phases(cohort(4), PAIR, SETTINGS)
    assert table.note.str.startswith("not tested: it takes 5 subjects").all()
    assert table[["difference_low", "p_value", "p_holm"]].isna().all(axis=None)


def test_the_printed_row_has_its_unit_its_interval_and_both_p_values(tmp_path):
    settings = {"measures": ["rmssd_ms"], "groups": None, "epoch_s": 60}
    tests = between_phases(cohort(8), [*PAIR, ("rest", "task")], settings)
    [spec] = [spec for spec in outputs(settings) if spec.name == "contrasts"]
    csv, tex = tmp_path / "t.csv", tmp_path / "t.tex"
    write_table(views.contrasts(tests), spec, {"data": "real", "title": "T"}, csv, tex)
    [row] = [line for line in tex.read_text().splitlines() if line.startswith("rest less task")]
    assert r"RMSSD (\%)" in row and row.count("0.001") == 2
    assert f"[{tests.difference_low[1]:.2f}, " in row
    assert "CI: paired t over subjects" in tex.read_text()
    assert pd.read_csv(csv).interval_method.str.startswith("paired t").all()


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
    test = stats.ttest_ind(first, second, equal_var=False)
    assert welch_t(first, second) == pytest.approx((*test.confidence_interval(), test.pvalue))
    assert hedges_g(first, first - 3) == pytest.approx(3 * 0.8)
