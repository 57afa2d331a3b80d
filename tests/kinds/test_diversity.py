"""The diversity study, on a clip with a known pulse and known disturbances."""

import numpy as np
import pandas as pd
import pytest

import wearlab
from companion_study import run_study
from wearlab.cohort import Signal, Trial
from wearlab.kinds.diversity import study as diversity
from wearlab.kinds.diversity.tables import ACTIVITIES, SHARES
from wearlab.methods.camera.diversity import USABLE, assess
from wearlab.simulate.fingertip import write_cohort
from wearlab.store.tables import EXCLUSIONS
from wearlab.stream import sampled


def test_the_switch_takes_the_signal_that_a_disturbance_spares(tmp_path):
    pytest.importorskip("av")
    write_cohort(tmp_path, ["a"], 0)

    def load(subject):
        for stream in wearlab.read(tmp_path / "a/clip.mp4"):
            yield Signal("1", "phone", "finger", stream)
        truth = sampled("hr", 1, pd.read_csv(tmp_path / "a/truth.csv").bpm.to_numpy())
        yield Signal("1", "truth", "heart", truth, "reference")
        for row in pd.read_csv(tmp_path / "trials.csv").itertuples():
            yield Trial("1", str(row.Index), row.activity, row.start, row.end)
        yield Trial("1", "short", "still", 0, 2)

    tables = run_study(diversity, load, ["a"], tmp_path, {"segment_s": 5})

    usable = tables[ACTIVITIES].pivot(index="activity", columns="signal", values="usable_pct")
    assert usable[["colour", "movement", "both"]].T.to_dict("list") == {
        "still": [100, 100, 100],
        "flicker": [0, 100, 100],
        "sliding": [100, 0, 100],
        "shaking": [0, 0, 0],
    }
    assert (tables[SHARES].mae_answered_bpm < 2).all()
    assert list(tables[EXCLUSIONS].trial) == ["short"]


@pytest.mark.parametrize("bpm", [42, 63, 110, 190])
def test_a_clean_pulse_is_usable_at_its_rate(bpm):
    phase = 2 * np.pi * bpm / 60 * np.arange(150) / 30
    pulse = np.sin(phase) + 0.4 * np.sin(2 * phase)
    assert assess(np.column_stack([0 * pulse, pulse]), 30).bpm == pytest.approx(bpm, abs=1.5)


@pytest.mark.parametrize("drifting", [False, True])
def test_noise_is_seldom_usable(drifting):
    noise = np.random.default_rng(0).normal(size=(100, 150, 3))
    segments = noise.cumsum(axis=1) if drifting else noise
    assert np.mean([assess(segment, 30).quality >= USABLE for segment in segments]) <= 0.05
