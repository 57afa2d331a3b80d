import numpy as np
import pandas as pd
import pytest
from scipy.signal import hilbert

from wearlab.errors import InputError
from wearlab.methods.eda.conductance import against_baseline
from wearlab.methods.eda.tvsymp import DELAY_S, MARGIN, alarm, demodulate, tvsymp

TIME_S = np.arange(4800) / 4
SLOW_S, INNER = TIME_S[::2], slice(MARGIN, -MARGIN)


def tone(hz, time_s=TIME_S):
    return np.sin(2 * np.pi * hz * time_s)


def test_two_tones_land_in_their_own_bands():
    parts = {0.12: 0.7 * tone(0.12, SLOW_S), 0.20: 0.2 * tone(0.20, SLOW_S)}
    for centre_hz, part in parts.items():
        assert demodulate(sum(parts.values()), centre_hz).real == pytest.approx(
            part[INNER], abs=0.01
        )


def test_a_chirp_is_followed_across_the_two_bands():
    hz = np.linspace(0.12, 0.20, len(SLOW_S))
    chirp = np.cos(np.pi * np.cumsum(hz))
    band = demodulate(chirp, 0.12) + demodulate(chirp, 0.20)
    assert band.real == pytest.approx(chirp[INNER], abs=0.03)
    assert np.diff(np.unwrap(np.angle(band))) / np.pi == pytest.approx(hz[INNER][1:], abs=0.001)
    assert abs(band)[200:-200] == pytest.approx(abs(hilbert(band.real))[200:-200], abs=0.02)


@pytest.mark.parametrize("causal", [False, True])
@pytest.mark.parametrize(("hz", "gain"), [(0.02, 0), (0.12, 1), (0.16, 1), (0.2, 1), (0.4, 0)])
@pytest.mark.parametrize("rate_hz", [4, 51.2])
def test_only_the_sympathetic_band_passes(hz, gain, causal, rate_hz):
    index = tvsymp(5 + tone(hz, np.arange(600 * rate_hz) / rate_hz), rate_hz, causal=causal)
    assert index.amplitude_us.median() == pytest.approx(gain, abs=0.03)
    if gain:
        assert index.tvsymp.median() == pytest.approx(np.sqrt(2), abs=0.02)


def test_the_causal_form_lags_a_burst_by_its_stated_delay():
    eda = 5 + tone(0.15) * (0.01 + np.exp(-(((TIME_S - 600) / 30) ** 2)))
    for causal in (False, True):
        index = tvsymp(eda, 4, causal=causal).set_index("time_s")
        assert index.amplitude_us.idxmax() == pytest.approx(600 + causal * DELAY_S, abs=2)


@pytest.mark.parametrize("causal", [False, True])
def test_the_same_burst_scores_the_same_early_and_late(causal):
    bursts = sum(np.exp(-(((TIME_S - at_s) / 30) ** 2)) for at_s in (300, 600, 900))
    index = tvsymp(5 + tone(0.15) * (0.01 + bursts), 4, causal=causal).set_index("time_s").tvsymp
    assert index.loc[800:].max() == pytest.approx(index.loc[:450].max(), rel=0.01)


@pytest.mark.parametrize("rate_hz", [4, 5.3])
@pytest.mark.parametrize("cut", [0, 3, 401, 1550, 2100, 2400, 4301])
def test_cutting_a_recording_short_changes_nothing_earlier(cut, rate_hz):
    eda = 5 + np.random.default_rng(0).normal(size=4800) * np.where(TIME_S > 1000, 0.5, 0.01)
    eda[1500:1600], eda[2000:2500] = np.nan, 5
    whole, part = (tvsymp(values, rate_hz, causal=True) for values in (eda, eda[:cut]))
    assert alarm(whole).alarm.any()
    for early, full in ((part, whole), (alarm(part), alarm(whole))):
        pd.testing.assert_frame_equal(early, full[: len(part)], check_exact=True, check_dtype=False)


@pytest.mark.parametrize(("rise", "count"), [(1, 0), (5, 0), (12, 1)])
def test_the_alarm_needs_a_sevenfold_rise(rise, count):
    eda = 5 + 0.02 * tone(0.15) * np.where(TIME_S > 600, rise, 1)
    onsets_s = alarm(tvsymp(eda, 4, causal=True)).query("alarm").time_s
    assert len(onsets_s) == count
    assert onsets_s.between(600, 660).all()


@pytest.mark.parametrize(
    ("eda", "reason"),
    [
        (np.full(4800, 2.0), "dead"),
        (0.005 + 0.004 * tone(0.15), "detached"),
        (5000 + tone(0.15), "not in µS"),
        (np.full(4800, np.nan), "no samples"),
        (5 + tone(0.15)[:400], "too little"),
    ],
)
def test_a_bad_recording_gets_a_reason_and_no_number(eda, reason):
    for causal in (False, True):
        index = tvsymp(eda, 4, causal=causal)
        assert index.tvsymp.isna().all()
        assert (index.reason != "").all()
        assert reason in index.reason.iloc[-1]
    assert against_baseline(eda, 4).change_pct.isna().all()


@pytest.mark.parametrize("causal", [False, True])
def test_a_gap_stays_a_gap_and_the_step_across_it_is_no_response(causal):
    eda = np.where(TIME_S < 600, 2, 9) + 0.02 * tone(0.15)
    eda[2380:2420] = np.nan
    index = tvsymp(eda, 4, causal=causal)
    assert index.tvsymp[1190:1210].isna().all()
    assert index.amplitude_us.max() == pytest.approx(0.02, rel=0.05)


def test_a_doubled_level_is_100_percent_over_baseline():
    table = against_baseline(np.where(TIME_S < 600, 2, 4) + 0.001 * tone(0.15), 4)
    assert table.change_pct[:360].isna().all()
    assert table.change_pct[[400, 2000]].to_numpy() == pytest.approx([0, 100], abs=0.2)


@pytest.mark.parametrize(("eda", "rate_hz"), [(np.ones((9, 2)), 4), (np.ones(9), 0.2)])
def test_several_channels_and_slow_rates_are_refused(eda, rate_hz):
    with pytest.raises(InputError):
        tvsymp(eda, rate_hz)
