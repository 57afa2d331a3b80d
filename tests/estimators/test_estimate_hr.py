import numpy as np
import pandas as pd
import pytest

from synthetic import ppg, still
from wearlab import estimate_hr
from wearlab.errors import InputError


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"rate": 0}, "rate is 0"),
        ({"rate": np.nan}, "rate is nan"),
        ({"rate": 4}, "cannot show a pulse"),
        ({"window": 1}, "too few beats"),
        ({"step": -2}, "step is -2"),
        ({"bpm_range": (180, 60)}, "bpm_range"),
        ({"bpm_range": 60}, "bpm_range"),
        ({"ppg": ["a", "b"]}, "not an array of numbers"),
        ({"ppg": np.zeros((2, 6000))}, "transposing"),
        ({"acc": np.zeros((6000, 2))}, "three columns"),
        ({"acc": still(60, 250)}, "acc_rate"),
        ({"acc": still(), "acc_rate": 0}, "acc_rate is 0"),
        ({"method": "fft_peek"}, "fft_peak"),
        ({"exclusion": 0.1}, "exclusion_hz"),
        ({"exclusion_hz": "wide"}, "like its default"),
    ],
)
def test_bad_arguments_name_cause_and_fix(change, message):
    with pytest.raises(InputError, match=message):
        estimate_hr(**{"ppg": ppg(), "rate": 100, "method": "spectral_median"} | change)


def test_lists_series_and_integers_are_accepted():
    counts = np.round(1000 * ppg()).astype(np.int16)
    expected = estimate_hr(counts.astype(float), 100, method="fft_peak")
    for values in (counts, counts.tolist(), pd.Series(counts), pd.DataFrame(counts)):
        pd.testing.assert_frame_equal(estimate_hr(values, 100, method="fft_peak"), expected)


def own_estimator(folder, answer):
    path = folder / "mine.py"
    path.write_text(f"def estimate(signals):\n    return {answer}\n")
    return path


def test_quality_is_measured_where_an_estimator_gives_none(tmp_path):
    method = own_estimator(tmp_path, "72.0")
    assert (estimate_hr(ppg(72), 100, method=method).quality > 0.9).all()
    assert (estimate_hr(ppg(105), 100, method=method).quality < 0.1).all()


def test_an_answer_of_the_wrong_length_is_refused(tmp_path):
    with pytest.raises(InputError, match="each of the 27 windows"):
        estimate_hr(ppg(), 100, method=own_estimator(tmp_path, "[70.0, 71.0]"))
