"""Long recordings: the answer does not depend on the blocks, and the cost follows the samples."""

import io
import tracemalloc
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import wearlab
from companion_study import segmented, shard_of
from wearlab.cli.main import main
from wearlab.cohort import Signal, Trial
from wearlab.designs.agreement.breathing import breathing_rates
from wearlab.designs.agreement.estimates.estimate import Method, estimate
from wearlab.kinds.heart_rate.score import paired_windows
from wearlab.methods.beats.ecg import find_beats
from wearlab.methods.heart_rate import in_blocks as _in_blocks
from wearlab.methods.heart_rate.by_name import find
from wearlab.recording.session import Recording
from wearlab.signal import blocks, spill
from wearlab.signal.grid import regularise, sampling_rate
from wearlab.store import signals
from wearlab.stream import timed

YEAR_S = 365 * 86_400


def wrist(seconds, rate_hz):
    rng, time_s = np.random.default_rng(0), np.arange(int(seconds * rate_hz)) / rate_hz
    beats = np.cumsum(80 + 15 * np.sin(time_s / 70)) / 60 / rate_hz
    swing = np.sin(2 * np.pi * 2.3 * time_s) * (time_s % 200 < 80)
    pulse = np.sin(2 * np.pi * beats) + 0.4 * np.sin(4 * np.pi * beats)
    ppg = (1 + 0.2 * np.sin(np.pi * time_s / 2)) * pulse + 0.5 * swing
    acc = 3 * swing[:, None] + rng.normal(0, 0.05, (len(time_s), 3))
    return ppg + rng.normal(0, 0.1, len(ppg)), acc


def cut_up(monkeypatch, block_s, margin_s=240):
    """Blocks of minutes, by default with margins of under half the real ones."""
    for name, value in {"WHOLE_S": 0, "BLOCK_S": block_s, "MARGIN_S": margin_s}.items():
        monkeypatch.setattr(blocks, name, value)
    monkeypatch.setattr(_in_blocks, "WHOLE_S", 0)


@pytest.mark.parametrize(
    "method", ["spectral_hmm", "wfpv", "wfpv_viterbi", "fft_peak", "spectral_median"]
)
@pytest.mark.parametrize(("rate_hz", "step_s", "block_s"), [(32, 2, 400), (25.6, 3, 517)])
def test_heart_rate_is_the_same_in_blocks(monkeypatch, method, rate_hz, step_s, block_s):
    looks_far = method == "spectral_hmm"  # eight minutes, so it needs the real margin
    ppg, acc = wrist(1500 if looks_far else 900, rate_hz)
    ppg[int(390 * rate_hz) : int(405 * rate_hz)] = np.nan
    whole = wearlab.estimate_hr(ppg, rate_hz, acc, method=method, step=step_s)
    cut_up(monkeypatch, block_s, blocks.MARGIN_S if looks_far else 240)
    parts = wearlab.estimate_hr(ppg, rate_hz, acc, method=method, step=step_s)
    assert whole.bpm.count() > 0.8 * len(whole)
    pd.testing.assert_frame_equal(parts, whole, rtol=0, atol=0.01)


@pytest.mark.parametrize("block_s", [400, 517])
def test_beats_and_unusable_stretches_are_the_same_in_blocks(monkeypatch, block_s):
    rng, time_s = np.random.default_rng(0), np.arange(150_000) / 100
    ecg = np.exp(-((((time_s + np.sin(time_s / 9)) % 0.8 - 0.4) / 0.015) ** 2))
    ecg += rng.normal(0, 0.01, len(ecg))
    ecg[39_000:41_000] = ecg[90_000:135_000] = np.nan
    whole = find_beats(ecg, 100)
    cut_up(monkeypatch, block_s)
    parts = find_beats(ecg, 100)
    assert len(whole.times_s) > 1200
    assert parts.times_s == pytest.approx(whole.times_s, abs=1e-6)
    assert parts.unusable == [pytest.approx(tuple(stretch)) for stretch in whole.unusable]


def test_breathing_is_nearly_the_same_in_blocks(monkeypatch):
    ppg = wrist(900, 25)[0]
    cut_up(monkeypatch, 1000)
    whole = wearlab.respiratory_rate(ppg, 25, step=8)
    cut_up(monkeypatch, 400)
    parts = wearlab.respiratory_rate(ppg, 25, step=8)
    assert whole.breaths_per_min.median() == pytest.approx(15, abs=0.5)
    pd.testing.assert_frame_equal(parts, whole, rtol=0, atol=0.05)


def stored(tmp_path, *items):
    return shard_of(lambda _: iter(items), ["s"], tmp_path)


def test_a_stored_stream_read_in_parts_is_the_stream(tmp_path, monkeypatch):
    monkeypatch.setattr(signals, "_GROUP_ROWS", 700)
    rng = np.random.default_rng(0)
    time_s = np.cumsum(rng.uniform(0.03, 0.05, 5000)) + 1000 * (np.arange(5000) >= 3000)
    store = stored(tmp_path, Signal("1", "a", "x", timed("ppg", time_s, rng.random(5000)))).store
    (stream,) = store.streams.itertuples()
    signal = store.signal(stream, 3, 1250)
    parts = [signal.rows(a, min(a + 999, signal.length)) for a in range(0, signal.length, 999)]
    np.testing.assert_array_equal(np.vstack(parts), store.evenly(stream, 3, 1250))
    assert signal.spans_s().ravel() == pytest.approx(time_s[[0, 2999, 3000, -1]] - 3)


def around_a_year(rate_hz):
    minute_s = np.arange(60 * rate_hz) / rate_hz
    return np.append(minute_s, YEAR_S + minute_s)


def test_a_study_scores_both_sides_of_a_year_in_little_memory(tmp_path):
    time_s, seconds = around_a_year(64), around_a_year(1)
    at_rest = wrist(150, 64)[0][90 * 64 :]
    ppg = timed("ppg", time_s, np.tile(at_rest, 2))
    strap = Signal("1", "strap", "chest", timed("hr", seconds, np.full(120, 85)), "reference")
    trial = Trial("1", "01", "all", 0, YEAR_S + 60)
    shard = stored(tmp_path, Signal("1", "a", "x", ppg), strap, trial)
    method = Method("m", find("fft_peak"), {}, None, 8, 2)
    tracemalloc.start()
    segments, references = segmented(shard)
    pairs = paired_windows(estimate(method, shard, segments), references)
    session = shard.sessions["s", "1"]
    recording = Recording(session, session.trials[0], session.sensors[0])
    pulse = recording.signal("ppg").long(0, trial.end_s)
    breaths = breathing_rates(pulse, recording, ["fusion"], 32, 2).dropna(subset="breaths_per_min")
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak_bytes < 100e6
    assert len(pairs) == len(references) < 200
    answered = pairs.dropna(subset=["estimate_bpm", "reference_bpm"])
    assert list(answered.start_s) == [*range(0, 54, 2), *range(YEAR_S, YEAR_S + 54, 2)]
    assert set(breaths.start_s > YEAR_S - 60) == {False, True}


def test_the_command_answers_on_both_sides_of_a_year(tmp_path, capsys):
    table = {"t": around_a_year(64), "green": np.tile(wrist(60, 64)[0], 2)}
    pd.DataFrame(table).to_csv(file := tmp_path / "ppg.csv", index=False)
    stated = "--kind ppg --columns green --time-column t --time-unit s --method fft_peak"
    main(["hr", str(file), *stated.split()])
    track = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert len(track) < 200
    assert track.bpm.count() == 54
    assert set(track.reason.dropna()) == {"missing samples"}


def test_a_method_of_whole_trials_refuses_one_that_is_nearly_all_gap():
    with pytest.raises(wearlab.InputError, match="nearly all of them missing"):
        regularise(np.array([0.0, 7 * 86_400]), np.zeros((2, 1)), 64, 0, 7 * 86_400)


def test_an_e4_file_read_in_pieces_and_kept_on_disk_is_the_same(tmp_path, monkeypatch):
    counts = np.random.default_rng(0).integers(-128, 128, (120_000, 3))
    head = "1709650800.0,1709650800.0,1709650800.0\n32.0,32.0,32.0"
    np.savetxt(file := tmp_path / "ACC.csv", counts, "%d", ",", header=head, comments="")
    monkeypatch.setattr("wearlab.text.blocks._BLOCK_CHARACTERS", 100_000)
    monkeypatch.setattr(spill, "_MOST_HELD_BYTES", 1000)
    (held,) = wearlab.read(file)
    with spill.spilling():
        (spilled,) = wearlab.read(file)
    spill.release(spilled.time, spilled.values)
    assert held.values.flags.owndata
    assert type(spilled.values) is np.ndarray
    assert not spilled.values.flags.owndata
    for stream in (held, spilled):
        np.testing.assert_allclose(stream.values, counts / 64 * 9.80665)
        np.testing.assert_array_equal(stream.time, np.arange(len(counts)) / 32)
    monkeypatch.setattr(spill, "PIECE_ROWS", 999)
    assert replace(spilled, time=spilled.time[::2]).rate == sampling_rate(held.time) / 2 == 16
