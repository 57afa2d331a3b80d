import os
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PyEMD import EEMD
from scipy.io import loadmat

from wearlab import InputError, eemd

TOLERANCE = 1e-9  # of the signal's range
TIME_S = np.arange(500) / 25
FAST, SLOW = np.sin(2 * np.pi * 2 * TIME_S), np.sin(2 * np.pi * 0.25 * TIME_S)
TONES = FAST + SLOW


def assert_same_modes(ours, theirs, signal):
    assert ours.shape == theirs.shape
    assert np.abs(ours - theirs).max() <= TOLERANCE * np.ptp(signal)


@pytest.mark.parametrize("backend", ["numba", "pyemd"])
def test_modes_are_those_of_pyemd_called_directly(backend):
    reference = EEMD(trials=8, noise_width=0.1, parallel=False)
    reference.noise_seed(7)
    ours = eemd(TONES + 40, trials=8, noise_width=0.1, seed=7, backend=backend)
    assert_same_modes(ours, reference.eemd(TONES + 40), TONES)


def test_backends_agree_on_a_wrist_recording(public):
    ppg = loadmat(public("spc2015") / "DATA_02_TYPE02.mat")["sig"][1, ::5]
    assert_same_modes(eemd(ppg, trials=3), eemd(ppg, trials=3, backend="pyemd"), ppg)


@given(n=st.integers(5, 200), seed=st.integers(0, 2**32 - 1), walk=st.booleans())
def test_backends_agree_on_random_signals(n, seed, walk):
    steps = np.random.default_rng(seed).normal(size=n)
    signal = steps.cumsum() if walk else steps
    reference = eemd(signal, trials=3, seed=seed, backend="pyemd")
    assert_same_modes(eemd(signal, trials=3, seed=seed), reference, signal)


@pytest.mark.parametrize("n", [*range(80, 104, 3), 256, 1001])
def test_backends_agree_where_every_sample_is_an_extremum(n):
    signal = (-1.0) ** np.arange(n) * np.random.default_rng(n).uniform(1, 2, n)
    reference = eemd(signal, trials=1, backend="pyemd")
    assert_same_modes(eemd(signal, trials=1), reference, signal)


def test_backends_agree_on_clipped_peaks_without_noise():
    clipped = np.clip(TONES, -1.2, 1.2)
    reference = eemd(clipped, noise_width=0, backend="pyemd")
    assert_same_modes(eemd(clipped, noise_width=0)[:1], reference[:1], clipped)


def test_one_noiseless_trial_adds_up_to_the_signal():
    np.testing.assert_allclose(eemd(TONES, noise_width=0).sum(axis=0), TONES, atol=1e-8)


@pytest.mark.parametrize(
    ("scale", "offset"), [(1, 0), (1e-200, 0), (1e-6, 0), (1e200, 0), (1, 1e9)]
)
def test_two_tones_are_parted_in_any_units(scale, offset):
    modes = eemd(TONES * scale + offset) / scale
    pairs = modes[:-1] + modes[1:]  # a tone falls in one mode in some copies, in the next in others
    fast, slow = ([np.corrcoef(pair, tone)[0, 1] for pair in pairs] for tone in (FAST, SLOW))
    assert min(max(fast), max(slow)) > 0.98
    assert np.argmax(fast) < np.argmax(slow)


@pytest.mark.parametrize("backend", ["numba", "pyemd"])
@pytest.mark.parametrize("signal", [[3.0], [1, 2], [1, 3, 0, 2], np.zeros(50), np.full(50, 7.0)])
def test_what_cannot_oscillate_is_its_own_mode(signal, backend):
    np.testing.assert_array_equal(eemd(signal, backend=backend), [signal])


def test_the_seed_alone_decides_the_modes(tmp_path):
    np.save(tmp_path / "in.npy", TONES)
    code = "import numpy, wearlab; numpy.save('out.npy', wearlab.eemd(numpy.load('in.npy')))"
    for threads in ("1", "4"):
        limits = dict.fromkeys(["NUMBA_NUM_THREADS", "OMP_NUM_THREADS"], threads)
        subprocess.run(
            [sys.executable, "-c", code], cwd=tmp_path, env=os.environ | limits, check=True
        )
        np.testing.assert_array_equal(np.load(tmp_path / "out.npy"), eemd(TONES))
    assert not np.array_equal(eemd(TONES, seed=1)[0], eemd(TONES)[0])


def test_the_input_is_left_alone():
    signal = TONES.copy()
    eemd(signal[::2], trials=2)
    np.testing.assert_array_equal(signal, TONES)


@pytest.mark.parametrize(
    ("signal", "settings", "message"),
    [
        ([1, np.nan, 2], {}, "NaN or infinite at 1 of 3"),
        ([1, np.inf, 2], {}, "NaN or infinite"),
        (np.zeros((9, 2)), {}, r"shape \(9, 2\)"),
        ([], {}, "shape"),
        ("text", {}, "not an array of numbers"),
        (TONES, {"backend": "PyEMD"}, "Did you mean 'pyemd'"),
        (TONES, {"trials": 0}, "trials"),
        (TONES, {"trials": 2.5}, "trials"),
        (TONES, {"noise_width": np.nan}, "noise_width"),
        (TONES, {"seed": -1}, "seed"),
    ],
)
def test_bad_input_is_named(signal, settings, message):
    with pytest.raises(InputError, match=message):
        eemd(signal, **settings)
