import numpy as np
import pytest

from wearlab import estimate_hr
from wearlab.cohort import Signal
from wearlab.datasets import bidmc


@pytest.mark.parametrize(("record", "breaths"), [("01", 170), ("02", 122), ("05", 48)])
def test_a_record_has_its_breaths_and_a_pulse_that_follows_the_ecg(record, breaths, public):
    items = bidmc.load(public("bidmc"), record)
    streams = {item.device: item.stream for item in items if isinstance(item, Signal)}
    for annotator in ("annotator_1", "annotator_2"):
        assert len(streams[annotator].time) == pytest.approx(breaths, abs=1)
        assert 465 < streams[annotator].time[-1] <= 480
    pulse = estimate_hr(streams["oximeter"].values, bidmc.RATE_HZ, method="fft_peak")
    assert pulse.bpm.median() == pytest.approx(np.nanmedian(streams["monitor"].values), abs=2)
