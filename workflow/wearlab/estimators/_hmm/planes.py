"""The spectra that describe each frame: of the PPG, of the PPG less motion, and of the motion.

None depends on a sensor's gain or sign, on the order of channels, or on how the accelerometer is
mounted. Bin b is b bpm.
"""

from dataclasses import dataclass

import numpy as np
from scipy.fft import rfft
from scipy.ndimage import uniform_filter1d
from scipy.signal.windows import tukey

from wearlab.arrays import Bools, Complexes, Floats
from wearlab.estimators._hmm.frames import RATE_HZ, SAMPLES, high_passed, resampled
from wearlab.estimators._signals import Signals

BINS = 481
NAMES = (
    *("raw", "quick", "slow", "level", "motion", "force", "shared", "sharp", "calm"),
    *("raw_peak", "slow_peak", "level_peak", "motion_peak", "usual_peak", "usual_motion"),
    *("locked", "free"),
)
# Set by hand with errors on the scored real sets in view: docs/methods/spectral-hmm.md.
# Frames to each side. A causal estimate looks twice as far back.
FIT_REACH, USUAL_REACH, LOCK_REACH = 4, 8, 10
CONTEXT = 2 * (FIT_REACH + USUAL_REACH) + 8
_BAND = slice(35, 231)
_LOCK_BINS = slice(0, 241, 2)
_TAPER = tukey(SAMPLES, 0.25).astype(np.float32)
_STILL_M_S2 = 0.08
_TINY = np.float32(1e-12)
_PULSE_FLOOR, _MOTION_FLOOR, _SURROUNDINGS_BPM = 0.01, 0.02, 45  # for a peak's prominence
_FULL_SCALE = 1.5
_LOG_SHAKING_RANGE, _LOG_SIZE_RANGE, _LOG_KURTOSIS_RANGE = 6, 4, 4  # bring states within 0 to 1
_RIDGE = 1e-3
_LOUDNESS_S, _LOUDNESS_FLOOR, _LULL_FLOOR, _LOCK_FLOOR = 1.3, 0.002, 0.05, 0.01


@dataclass(frozen=True)
class Planes:
    spectra: Floats  # (frames, NAMES, BINS), from 0 to 1
    states: Floats  # (frames, traits of the whole frame), from 0 to 1
    waves: Floats  # (frames, raw and cleaned, channels, SAMPLES), at constant loudness
    causal: bool


SHAKING = 0  # among the states


def planes(signals: Signals, starts_s: Floats, usable: Bools, causal: bool) -> Planes:
    whole = resampled(signals.ppg, signals.rate_hz, starts_s, mend=True)
    passed = high_passed(whole)
    sizes = np.sqrt(np.mean(passed**2, axis=2, keepdims=True))
    # What is left of a flat channel is rounding error.
    live = (sizes > 1e-11 * np.abs(whole).max(axis=2, keepdims=True)) & usable[:, None, None]
    pulse = (passed / np.where(live, sizes, np.inf)).astype(np.float32)
    motion = motion_frames(signals, starts_s)
    quick, slow = _without_motion(pulse, motion, causal)

    raw, axes = _spectrum(pulse), _spectrum(motion)
    raw_power, axes_power = _squared(raw), _squared(axes)
    still = (_STILL_M_S2 * SAMPLES / 2) ** 2
    found = {
        "raw": _pooled(raw_power),
        "quick": _pooled(_power(quick)),
        "slow": _pooled(slow_power := _power(slow)),
        "level": _pooled(_power(level := _levelled(slow))),
        "motion": _scaled(axes_power[:, :3].sum(axis=1), still),
        "force": _scaled(axes_power[:, 3], still),
        "sharp": _pooled(_power(_levelled(_quickened(pulse)))),
        "calm": _pooled(_power(_in_lulls(_levelled(_quickened(quick)), motion))),
        "shared": _weakest(slow_power, live),
    }
    found["locked"], found["free"] = _locked_to_motion(raw, axes, causal, usable)
    for name in ("raw", "slow", "level"):
        found[f"{name}_peak"] = _prominence(found[name], _PULSE_FLOOR)
    found["motion_peak"] = _prominence(found["motion"], _MOTION_FLOOR)
    found["usual_peak"] = _around(found["slow_peak"], USUAL_REACH, causal, usable)
    found["usual_motion"] = _around(found["motion"], USUAL_REACH, causal, usable)
    spectra = np.stack([found[name] for name in NAMES], axis=1)
    np.minimum(np.divide(spectra, np.float32(_FULL_SCALE), out=spectra), 1, out=spectra)

    count = np.maximum(live.sum(axis=(1, 2)), 1)
    log_size = (np.log(np.where(live, sizes, 1)).sum(axis=(1, 2)) / count)[:, None]
    states = [
        effort := shaking(motion),
        _around(effort, USUAL_REACH, causal, usable),
        0.5 + (log_size - _around(log_size, USUAL_REACH, causal, usable)) / _LOG_SIZE_RANGE,
        *(np.sum(rest**2, axis=(1, 2)) / SAMPLES / count for rest in (quick, slow)),
        np.log1p(np.sum((pulse**2) ** 2, axis=(1, 2)) / SAMPLES / count) / _LOG_KURTOSIS_RANGE,
        np.full(len(starts_s), signals.acc is not None),
        np.full(len(starts_s), causal),
        count > 1,
        *(found[name][:, _BAND].mean(axis=1) for name in ("raw", "slow", "level", "motion")),
    ]
    waves = np.stack([_levelled(pulse), level], axis=1)
    waves /= np.sqrt(count, dtype=np.float32)[:, None, None, None]
    return Planes(spectra, np.column_stack(states).clip(0, 1).astype(np.float32), waves, causal)


def shaking(motion: Floats) -> Floats:
    """How hard the wearer moves in each frame, from 0 to 1."""
    rms_m_s2 = np.sqrt(np.mean(motion[:, :3] ** 2, axis=(1, 2)))
    return np.minimum(np.log1p(rms_m_s2 / _STILL_M_S2) / _LOG_SHAKING_RANGE, 1)


def motion_frames(signals: Signals, starts_s: Floats) -> Floats:
    """The three axes and their magnitude, which catches what is not linear in them."""
    if signals.acc is None or signals.acc_rate_hz < 1:
        return np.zeros((len(starts_s), 4, SAMPLES), np.float32)
    axes = resampled(signals.acc, signals.acc_rate_hz, starts_s)
    force = np.sqrt(np.sum(axes**2, axis=1, keepdims=True))
    return high_passed(np.concatenate([axes, force], axis=1)).astype(np.float32)


def _without_motion(pulse: Floats, motion: Floats, causal: bool) -> tuple[Floats, Floats]:
    """What least squares on the motion leaves, fitted to each frame alone and with its neighbours.

    The first follows a changing artefact. The second spares a pulse that passes the stride's rate.
    """
    padded = np.pad(motion, ((0, 0), (0, 0), (2, 2)))
    lagged = np.concatenate([padded[..., lag : lag + SAMPLES] for lag in (0, 2, 4)], axis=1)
    gram, cross = (lagged @ other.transpose(0, 2, 1) for other in (lagged, pulse))
    rests = []
    for reach in (0, FIT_REACH):
        pooled_gram, pooled_cross = (_around(each, reach, causal) for each in (gram, cross))
        ridge = _RIDGE * np.trace(pooled_gram, axis1=1, axis2=2) + SAMPLES * _STILL_M_S2**2
        weights = np.linalg.solve(pooled_gram + ridge[:, None, None] * np.eye(12), pooled_cross)
        rests.append(pulse - weights.astype(np.float32).transpose(0, 2, 1) @ lagged)
    return rests[0], rests[1]


def _locked_to_motion(
    pulse: Complexes, axes: Complexes, causal: bool, usable: Bools
) -> tuple[Floats, Floats]:
    """How steadily the PPG keeps its phase to the motion at each rate, and the spectrum less that.

    Only the phase counts, so a harmonic that is faint in the motion and loud in the PPG shows too.
    """
    pulse, axes = pulse[..., _LOCK_BINS], axes[:, :3, _LOCK_BINS]
    axes = axes / np.sqrt(_squared(axes).sum(axis=1, keepdims=True) + np.float32(_LOCK_FLOOR))
    phases = pulse / np.sqrt(_squared(pulse).sum(axis=1, keepdims=True) + _TINY)
    cross = _around(phases[:, :, None] * axes[:, None].conj(), LOCK_REACH, causal, usable)
    locked = _squared(cross).sum(axis=(1, 2))
    size = np.sqrt(_around(_squared(pulse).sum(axis=1, keepdims=True), 1, causal, usable))
    rest = pulse - size * (cross * axes[:, None]).sum(axis=2)
    return _on_every_bin(np.sqrt(locked)), _pooled(_on_every_bin(_squared(rest)))


def _on_every_bin(values: Floats) -> Floats:
    every = np.zeros((*values.shape[:-1], BINS), np.float32)
    every[..., _LOCK_BINS] = values
    every[..., 1 : _LOCK_BINS.stop : 2] = (values[..., 1:] + values[..., :-1]) / 2
    return every


def _levelled(frames: Floats) -> Floats:
    """At constant loudness, so that one jolt does not outweigh the quiet seconds around it."""
    energy = uniform_filter1d(frames**2, round(_LOUDNESS_S * RATE_HZ), mode="reflect").clip(0)
    return frames / np.sqrt(energy + _LOUDNESS_FLOOR * energy.mean(axis=2, keepdims=True) + _TINY)


def _quickened(frames: Floats) -> Floats:
    """The slope, in which slow wander is weak and the pulse's harmonics are strong."""
    return np.gradient(frames, axis=2)


def _in_lulls(frames: Floats, motion: Floats) -> Floats:
    """Weighted towards the moments at which the wearer moves least."""
    energy = uniform_filter1d(np.sum(motion**2, axis=1, keepdims=True), round(RATE_HZ)).clip(0)
    return frames / np.sqrt(
        energy + _LULL_FLOOR * energy.mean(axis=2, keepdims=True) + _STILL_M_S2**2
    )


def _power(frames: Floats) -> Floats:
    return _squared(_spectrum(frames))


def _spectrum(frames: Floats) -> Complexes:
    return rfft(frames * _TAPER, round(60 * RATE_HZ))


def _squared(spectrum: Complexes) -> Floats:
    return spectrum.real**2 + spectrum.imag**2


def _pooled(power: Floats) -> Floats:
    """Channels weigh by how concentrated their spectra are."""
    share = power / (power[..., _BAND].sum(axis=2, keepdims=True) + _TINY)
    return _scaled((share[..., _BAND].max(axis=2)[:, None] @ share)[:, 0], _TINY)


def _weakest(power: Floats, live: Bools) -> Floats:
    """What every channel shows: artefacts differ between channels more than the pulse does."""
    share = power / (power[..., _BAND].max(axis=2, keepdims=True) + _TINY)
    return _scaled(np.where(live, share, np.float32(9)).min(axis=1), _TINY)


def _scaled(power: Floats, floor: float | np.floating) -> Floats:
    return np.sqrt(power / (power[:, _BAND].max(axis=1, keepdims=True) + np.float32(floor)))


def _prominence(spectrum: Floats, floor: float) -> Floats:
    """Height over the surroundings: 0.5 where they are level, towards 1 at a lone peak."""
    surroundings = uniform_filter1d(spectrum, _SURROUNDINGS_BPM, mode="nearest").clip(
        0
    ) + np.float32(floor)
    return (spectrum / (spectrum + surroundings)) ** 2 * np.float32(2)


def _around(values: Floats, reach: int, causal: bool, usable: Bools | None = None) -> Floats:
    """The mean over the neighbouring usable frames."""
    weights = np.ones(len(values), np.float32) if usable is None else usable.astype(np.float32)
    weights = weights.reshape(-1, *[1] * (values.ndim - 1))
    options = {"axis": 0, "mode": "constant", "origin": reach if causal else 0}
    total, count = (
        uniform_filter1d(x, 2 * reach + 1, **options) for x in (values * weights, weights)
    )
    return total / np.maximum(count, np.float32(1e-3))
