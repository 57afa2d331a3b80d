import numpy as np
import pandas as pd
import pytest

from wearlab import InputError
from wearlab.kinds.heart_rate import comparisons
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
    tests = comparisons.named_in_advance(named, methods), 0
    if table is comparisons.against_devices:
        return table(recordings(errors), *tests)
    return table(recordings(errors), methods, *tests)


def spread(factors, subjects):
    return {key: factor * np.arange(1.0, subjects + 1) for key, factor in factors.items()}


def test_pairs_use_shared_recordings_and_are_corrected():
    errors = spread({("a", "arm"): 1, ("b", "arm"): 2, ("c", "arm"): 4}, 7)
    errors["a", "arm"][0] = np.nan
    pairs = compare(comparisons.paired_differences, errors)
    assert list(pairs.recordings) == [6, 6, 7]
    assert list(pairs.difference_bpm) == pytest.approx([-4.5, -13.5, -8])
    assert list(pairs.p_holm) == pytest.approx([2 * 2 / 64, 2 * 2 / 64, 3 * 2 / 128])
    assert list(pairs.difference_high < 0) == [False, False, True]
    assert list(pairs.note) == ["too few subjects ever to be significant: it takes 7"] * 2 + [""]


def test_only_pairs_named_in_advance_are_tested():
    errors = spread({(method, "arm"): 1 + k for k, method in enumerate("abcd")}, 6)
    pairs = compare(comparisons.paired_differences, errors, [["c", "a"]])
    tested = pairs.dropna(subset=["p_value", "p_holm", "difference_low"], how="all")
    assert len(pairs) == 6 and pairs.difference_bpm.notna().all()
    assert tested[["method", "other", "p_holm"]].to_numpy().tolist() == [["a", "c", 2 / 64]]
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
    assert row.p_holm == 2 / 256 and row.difference_low < -2.25 < row.difference_high < 0
    against = compare(comparisons.against_devices, errors, [["a", "reported"]])
    assert list(against.difference_bpm) == [-9, -6.75] and list(against.p_holm) == [4 / 256] * 2


def test_four_subjects_get_a_note_and_no_test():
    errors = spread({("a", "arm"): 1, ("b", "arm"): 2}, 4)
    (row,) = compare(comparisons.paired_differences, errors).itertuples()
    assert np.isnan([row.p_holm, row.difference_low]).all() and row.note.endswith("it takes 6")


def test_no_interval_excludes_zero_without_a_significant_test():
    rng = np.random.default_rng(0)
    errors = {
        (method, f"site {subjects}"): rng.lognormal(k / 2, 0.2, subjects)
        for subjects in (5, 6, 8, 12)
        for k, method in enumerate("abc")
    }
    pairs = compare(comparisons.paired_differences, errors)
    excludes_zero = pairs.difference_low * pairs.difference_high > 0
    assert pairs.difference_low.notna().all() and 0 < excludes_zero.sum() < len(pairs)
    assert (pairs.p_holm[excludes_zero] <= 0.05).all()


def test_a_misspelt_method_in_a_comparison_is_refused(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    study = {"kind": "heart_rate", "dataset": "bami1", "comparisons": [["wfvp", "sites"]]}
    with pytest.raises(InputError, match="Did you mean 'wfpv'"):
        Plan({"studies": {"mine": study}})
