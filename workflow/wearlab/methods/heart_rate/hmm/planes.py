"""The spectra that describe each frame: of the PPG, of the PPG less motion, and of the motion.

None depends on a sensor's gain or sign, on the order of channels, or on how the accelerometer is
mounted. Bin b is b bpm.
"""

from dataclasses import dataclass

import numpy as np

from wearlab.arrays import Bools, Complexes, Floats
from wearlab.methods.heart_rate.hmm.frames import SAMPLES, high_passed, resampled
from wearlab.methods.heart_rate.hmm.spectra import (
    BAND,
    BINS,
    TINY,
    around,
    pooled,
    power_of,
    prominence,
    scaled,
    spectrum_of,
    squared,
    weakest,
)
from wearlab.methods.heart_rate.hmm.waves import (
    FIT_REACH,
    STILL_M_S2,
    in_lulls,
    levelled,
    quickened,
    upstrokes,
    without_loudest,
    without_motion,
)
from wearlab.methods.heart_rate.signals import Signals

NAMES = (
    "raw",  # the PPG as it is
    "quick",  # less a fit to this frame's motion, which follows a changing artefact
    "slow",  # less a fit over several frames, which spares a pulse near the stride's rate
    "level",  # "slow" at constant loudness, so that a jolt does not outweigh the rest
    "motion",  # the accelerometer's three axes
    "force",  # their magnitude, for artefacts that are not linear in them
    "shared",  # what every channel of "slow" shows, since artefacts differ between channels
    "sharp",  # the PPG's slope, in which wander is weak and harmonics are strong
    "calm",  # the slope of "quick", weighted towards the stillest moments
    "raw_peak",  # these four say how far each bin stands above its surroundings
    "slow_peak",
    "level_peak",
    "motion_peak",
    "usual_peak",  # "slow_peak" over the frames nearby, for what lasts
    "usual_motion",  # "motion" over the frames nearby
    "locked",  # how steadily the PPG keeps its phase to the motion
    "free",  # the PPG less what is so locked
    "steady",  # how exactly each rate keeps time, as a stride does and a heart does not
    "behind",  # the PPG less its loudest rhythm, which can hide a faint pulse
    "usual_behind",  # "behind" over the frames nearby
    "upstroke",  # the slope of "slow", rectified to favour a pulse's steep rise
)
# Set by hand with errors on the scored real sets in view: docs/methods/spectral-hmm.md.
# Frames to each side. A causal estimate looks twice as far back.
USUAL_REACH = 8  # for the usual spectra and states
LOCK_REACH = 10  # for how steadily a phase is kept
CONTEXT = 2 * (FIT_REACH + USUAL_REACH) + 8
_LOCK_BINS = slice(0, 241, 2)
_PULSE_FLOOR = 0.01  # added to a PPG peak's surroundings, so that a ripple is not prominent
_MOTION_FLOOR = 0.02  # the same for the motion's peaks
_FULL_SCALE = 1.5
_LOG_SHAKING_RANGE = 6  # these three bring their states within 0 to 1
_LOG_SIZE_RANGE = 4
_LOG_KURTOSIS_RANGE = 4
_HEIGHT_FLOOR = 0.1  # added to a power before its logarithm is taken
_LOCK_FLOOR = 0.01  # motion with less power than this has no phase to keep
_LEAST_LEFT = 1e-3  # the share of the PPG's power that always survives the removal of motion
_STEADY_LAG = 3  # frames


@dataclass(frozen=True)
class Planes:
    spectra: Floats  # (frames, NAMES, BINS), from 0 to 1
    states: Floats  # (frames, traits of the whole frame), from 0 to 1
    waves: Floats  # (frames, raw and cleaned, channels, SAMPLES), at constant loudness
    heights: Floats  # (frames, BINS): the log of the PPG's amplitude, in its own units
    causal: bool


SHAKING = 0  # the column of the states that says how hard the wearer moves
HAS_ACC = 6  # the column that says whether there is an accelerometer
MOTION_SPREAD = 12  # the column with the mean of the motion's spectrum


def planes(signals: Signals, starts_s: Floats, usable: Bools, causal: bool) -> Planes:
    whole = resampled(signals.ppg, signals.rate_hz, starts_s, mend=True)
    passed = high_passed(whole)
    sizes = np.sqrt(np.mean(passed**2, axis=2, keepdims=True))
    # What is left of a flat channel is rounding error.
    live = (sizes > 1e-11 * np.abs(whole).max(axis=2, keepdims=True)) & usable[:, None, None]
    pulse = (passed / np.where(live, sizes, np.inf)).astype(np.float32)
    motion = motion_frames(signals, starts_s)
    quick, slow = without_motion(pulse, motion, causal)

    raw, axes = spectrum_of(pulse), spectrum_of(motion)
    raw_power, axes_power = squared(raw), squared(axes)
    still = (STILL_M_S2 * SAMPLES / 2) ** 2
    found = {
        "raw": pooled(raw_power),
        "quick": pooled(power_of(quick)),
        "slow": pooled(slow_power := power_of(slow)),
        "level": pooled(power_of(level := levelled(slow))),
        "motion": scaled(axes_power[:, :3].sum(axis=1), still),
        "force": scaled(axes_power[:, 3], still),
        "sharp": pooled(power_of(levelled(quickened(pulse)))),
        "calm": pooled(power_of(in_lulls(levelled(quickened(quick)), motion))),
        "shared": weakest(slow_power, live),
    }
    found["locked"], found["free"] = _locked_to_motion(raw, axes, causal, usable)
    found["upstroke"] = pooled(power_of(upstrokes(levelled(quickened(slow)), causal, usable)))
    found["steady"] = _steadiness(raw, causal, usable)
    found["behind"] = pooled(power_of(levelled(without_loudest(pulse, found["raw"]))))
    found["usual_behind"] = around(found["behind"], FIT_REACH, causal, usable)
    for name in ("raw", "slow", "level"):
        found[f"{name}_peak"] = prominence(found[name], _PULSE_FLOOR)
    found["motion_peak"] = prominence(found["motion"], _MOTION_FLOOR)
    found["usual_peak"] = around(found["slow_peak"], USUAL_REACH, causal, usable)
    found["usual_motion"] = around(found["motion"], USUAL_REACH, causal, usable)
    spectra = np.stack([found[name] for name in NAMES], axis=1)
    np.minimum(np.divide(spectra, np.float32(_FULL_SCALE), out=spectra), 1, out=spectra)

    count = np.maximum(live.sum(axis=(1, 2)), 1)
    log_size = (np.log(np.where(live, sizes, 1)).sum(axis=(1, 2)) / count)[:, None]
    states = [
        effort := shaking(motion),
        around(effort, USUAL_REACH, causal, usable),
        0.5 + (log_size - around(log_size, USUAL_REACH, causal, usable)) / _LOG_SIZE_RANGE,
        *(np.sum(rest**2, axis=(1, 2)) / SAMPLES / count for rest in (quick, slow)),
        np.log1p(np.sum((pulse**2) ** 2, axis=(1, 2)) / SAMPLES / count) / _LOG_KURTOSIS_RANGE,
        np.full(len(starts_s), signals.acc is not None),
        np.full(len(starts_s), causal),
        count > 1,
        *(found[name][:, BAND].mean(axis=1) for name in ("raw", "slow", "level", "motion")),
    ]
    waves = np.stack([levelled(pulse), level], axis=1)
    waves /= np.sqrt(count, dtype=np.float32)[:, None, None, None]
    heights = np.log(raw_power.sum(axis=1) / count[:, None] + _HEIGHT_FLOOR) / 2 + log_size
    traits = np.column_stack(states).clip(0, 1).astype(np.float32)
    return Planes(spectra, traits, waves, heights, causal)


def shaking(motion: Floats) -> Floats:
    """Return how hard the wearer moves in each frame, from 0 to 1."""
    rms_m_s2 = np.sqrt(np.mean(motion[:, :3] ** 2, axis=(1, 2)))
    return np.minimum(np.log1p(rms_m_s2 / STILL_M_S2) / _LOG_SHAKING_RANGE, 1)


def motion_frames(signals: Signals, starts_s: Floats) -> Floats:
    """Return the three axes and their magnitude, which catches what is not linear in them."""
    if signals.acc is None or signals.acc_rate_hz < 1:
        return np.zeros((len(starts_s), 4, SAMPLES), np.float32)
    axes = resampled(signals.acc, signals.acc_rate_hz, starts_s)
    force = np.sqrt(np.sum(axes**2, axis=1, keepdims=True))
    return high_passed(np.concatenate([axes, force], axis=1)).astype(np.float32)


def _locked_to_motion(
    pulse: Complexes, axes: Complexes, causal: bool, usable: Bools
) -> tuple[Floats, Floats]:
    """Return how steadily the PPG keeps its phase to the motion, and the spectrum less that.

    Only the phase counts, so a harmonic that is faint in the motion and loud in the PPG shows too.
    """
    pulse, axes = pulse[..., _LOCK_BINS], axes[:, :3, _LOCK_BINS]
    axes = axes / np.sqrt(squared(axes).sum(axis=1, keepdims=True) + np.float32(_LOCK_FLOOR))
    phases = pulse / np.sqrt(squared(pulse).sum(axis=1, keepdims=True) + TINY)
    cross = around(phases[:, :, None] * axes[:, None].conj(), LOCK_REACH, causal, usable)
    locked = squared(cross).sum(axis=(1, 2))
    size = np.sqrt(around(squared(pulse).sum(axis=1, keepdims=True), 1, causal, usable))
    rest = pulse - size * (cross * axes[:, None]).sum(axis=2)
    # Where nearly all is removed, what is left would be rounding error.
    left = squared(rest) + np.float32(_LEAST_LEFT) * squared(pulse)
    return _on_every_bin(np.sqrt(locked)), pooled(_on_every_bin(left))


def _steadiness(pulse: Complexes, causal: bool, usable: Bools) -> Floats:
    """Return how constant the phase gained from frame to frame is.

    A stride keeps time better than a heart does.
    """
    pulse = pulse[..., _LOCK_BINS]
    gains = np.zeros((len(pulse), pulse.shape[2]), pulse.dtype)
    gains[_STEADY_LAG:] = np.sum(pulse[_STEADY_LAG:] * pulse[:-_STEADY_LAG].conj(), axis=1)
    total, size = (around(each, LOCK_REACH, causal, usable) for each in (gains, np.abs(gains)))
    return _on_every_bin(np.minimum(squared(total) / (size**2 + np.float32(1e-3)), 1))


def _on_every_bin(values: Floats) -> Floats:
    every = np.zeros((*values.shape[:-1], BINS), np.float32)
    every[..., _LOCK_BINS] = values
    every[..., 1 : _LOCK_BINS.stop : 2] = (values[..., 1:] + values[..., :-1]) / 2
    return every
