import numpy as np
import pandas as pd
import pytest
from scipy import stats

from wearlab import InputError
from wearlab.kinds.heart_rate import comparisons
from wearlab.kinds.heart_rate.plots.activities import every_series
from wearlab.plan.plan import Plan


def recordings(errors):
    """From each subject's error, by method and site."""
    fixed = {"device": "band", "session": "1", "trial": "1", "activity": "run", "windows": 9}
    return pd.DataFrame(
        fixed
        | {"method": method, "site": site, "subject": f"s{subject:02d}", "answered": 9}
        | {"mae_bpm": error, "trial_error_bpm": error}
        for (method, site), values in errors.items()
        for subject, error in enumerate(values)
    )


def compare(table, errors, named=None):
    methods = [method for method in dict(list(errors)) if method != "reported"]
    is_named = comparisons.named_in_advance(named, methods)
    if table is comparisons.against_devices:
        return table(recordings(errors), is_named)
    return table(recordings(errors), methods, is_named)


def spread(factors, subjects):
    return {key: factor * np.arange(1.0, subjects + 1) for key, factor in factors.items()}


def test_pairs_use_shared_recordings_and_are_corrected():
    errors = spread({("a", "arm"): 1, ("b", "arm"): 2, ("c", "arm"): 4}, 7)
    errors["a", "arm"][0] = np.nan
    pairs = compare(comparisons.paired_differences, errors)
    assert list(pairs.recordings) == [6, 6, 7]
    assert list(pairs.difference_bpm) == pytest.approx([-4.5, -13.5, -8])
    p_six, p_seven = (stats.ttest_1samp(np.arange(first, 8), 0).pvalue for first in (2, 1))
    assert list(pairs.p_value) == pytest.approx([p_six, p_six, p_seven])
    assert list(pairs.p_holm) == pytest.approx([3 * p_six] * 3)


def test_only_pairs_named_in_advance_are_tested():
    errors = spread({(method, "arm"): 1 + k for k, method in enumerate("abcd")}, 6)
    pairs = compare(comparisons.paired_differences, errors, [["c", "a"]])
    tested = pairs.dropna(subset=["p_value", "p_holm", "difference_low"], how="all")
    assert len(pairs) == 6 and pairs.difference_bpm.notna().all()
    assert tested[["method", "other"]].to_numpy().tolist() == [["a", "c"]]
    assert list(tested.p_holm) == list(tested.p_value)
    assert pairs.note.str.contains("not named").sum() == 5


@pytest.mark.parametrize(("first", "tested"), [("spectral_hmm", 1), ("mine", 6)])
def test_a_large_study_that_names_no_pair_still_tests_some(first, tested):
    methods = [first, "wfpv_viterbi", "c", "d"]
    errors = spread({(method, "arm"): 1 + k for k, method in enumerate(methods)}, 6)
    assert compare(comparisons.paired_differences, errors).p_value.count() == tested


def test_sites_and_devices_are_compared_within_subjects():
    errors = spread({("a", "arm"): 1, ("a", "shank"): 1.5, ("reported", "wrist"): 3}, 8)
    (row,) = compare(comparisons.site_differences, errors).itertuples()
    assert (row.site, row.other_site, row.difference_bpm) == ("arm", "shank", -2.25)
    assert row.p_holm < 0.05 and row.difference_low < -2.25 < row.difference_high < 0
    against = compare(comparisons.against_devices, errors, [["a", "reported"]])
    assert list(against.difference_bpm) == [-9, -6.75]
    assert list(against.p_holm) == pytest.approx([2 * row.p_value] * 2)


def test_four_subjects_get_a_note_and_no_test():
    errors = spread({("a", "arm"): 1, ("b", "arm"): 2}, 4)
    (row,) = compare(comparisons.paired_differences, errors).itertuples()
    assert np.isnan([row.p_holm, row.difference_low]).all() and "it takes 5" in row.note


def test_each_row_is_scipys_paired_t_whatever_holm_says():
    rng = np.random.default_rng(0)
    errors = {
        (method, f"site {subjects}"): rng.lognormal(k / 4, 0.2, subjects)
        for subjects in (5, 6, 8, 12)
        for k, method in enumerate("abc")
    }
    pairs = compare(comparisons.paired_differences, errors)
    for row in pairs.itertuples():
        test = stats.ttest_rel(errors[row.method, row.site], errors[row.other, row.site])
        found = row.difference_low, row.difference_high, row.p_value
        assert found == pytest.approx((*test.confidence_interval(), test.pvalue))
    assert ((pairs.difference_high < 0) & (pairs.p_holm > 0.05)).any()


def test_a_subject_with_more_trials_still_counts_once():
    once = recordings(spread({("a", "arm"): 1, ("b", "arm"): 2}, 6))
    more = pd.concat([once, once[once.subject == "s05"].assign(trial="2")])
    (row,) = comparisons.paired_differences(more, ["a", "b"], lambda *_: True).itertuples()
    assert (row.recordings, row.error_bpm, row.difference_bpm) == (7, 3.5, -3.5)


def test_errors_that_cancel_in_a_trials_mean_show_in_the_figure_and_beside_a_device():
    table = recordings({("erratic", "arm"): [20.0, 30.0], ("reported", "wrist"): [3.0, 5.0]})
    table.loc[table.method == "erratic", "trial_error_bpm"] = 0.5
    (row,) = comparisons.against_devices(table, lambda *_: True).itertuples()
    assert (row.error_bpm, row.mae_bpm, row.other_mae_bpm) == (0.5, 25, 4)
    (axis,) = every_series(table).axes
    assert [list(line.get_ydata()) for line in axis.lines] == [[20, 30], [3, 5]]


def test_a_misspelt_method_in_a_comparison_is_refused(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    study = {"kind": "heart_rate", "dataset": "bami1", "comparisons": [["wfvp", "sites"]]}
    with pytest.raises(InputError, match="Did you mean 'wfpv'"):
        Plan({"studies": {"mine": study}})
