"""From the colours of patches of skin to one pulse: docs/studies/camera.md."""

import numpy as np
from scipy.fft import dct

from wearlab.arrays import Floats

_POS_WINDOW_S = 1.6  # Wang's
_PLANE = np.array([[0, 1, -1], [-2, 1, 1]]).T  # Wang's, from red, green and blue
_TINY = 1e-24
# Ours, set with the two VitalLens clips and the drawn faces in view.
_FACE_VOTES = 10  # in the tuning of a patch, against its own one
_BOTTOM_HZ = 0.6  # below it lie changes of light and of expression
_TOP_HZ = 4.0  # above it lie the camera's noise and the codec's pattern of frames, but no pulse
_STRETCH_S = 12.0  # a pulse is sought in stretches of this length
_SHORTEST_S = 6.0  # a shorter run of frames is skipped
_HOP_S = 2.0  # from one stretch to the next
_PULSE_HZ = (0.7, 3.5)  # where a pulse's peak may lie
_FLOOR_HZ = (_BOTTOM_HZ, 6.0)  # where the noise floor is fitted
_STANDS_OUT = 15.0  # times the floor; noise reaches it in under 1% of stretches


def pos(time_s: Floats, colours: Floats, pixels: Floats) -> Floats:
    """Plane orthogonal to skin (Wang et al. 2017) in each patch, averaged over the calm ones.

    ``colours`` is (frames, patches, 3), the mean of ``pixels`` (frames, patches) of skin. The pulse
    rises with the volume of blood.
    """
    total, windows = np.zeros(len(time_s)), np.zeros(len(time_s))
    step_s = np.median(np.diff(time_s)) if len(time_s) > 1 else 0.0
    length = max(round(_POS_WINDOW_S / step_s), 2) if step_s > 0 else len(time_s) + 1
    for first in range(len(time_s) - length + 1):
        rows = slice(first, first + length)
        skin = pixels[rows].min(axis=0) * (colours[rows] > 0).all(axis=(0, 2))
        if not skin.any() or np.ptp(time_s[rows]) > 2 * _POS_WINDOW_S:
            continue
        total[rows] -= _window_pulse(colours[rows, skin > 0].astype(float), skin[skin > 0])
        windows[rows] += 1
    return np.asarray(total / np.where(windows > 0, windows, np.nan))


def _window_pulse(colours: Floats, pixels: Floats) -> Floats:
    """Weights and tuning heed a pulse's rates alone, which the slow cosines hold."""
    plane = (colours / colours.mean(axis=0) - 1) @ _PLANE
    slow = dct(plane, axis=0)[: round(2 * _POS_WINDOW_S * _TOP_HZ) + 1]
    own_power = np.square(slow).sum(axis=0)
    weights = pixels * _calm(np.square(_tuned(slow, own_power)).sum(axis=0))
    weights /= weights.sum()
    # A small patch's noise hides the changes of light that the whole face shows.
    face_power = np.square(weights @ slow).sum(axis=0)
    return np.asarray(_tuned(plane, own_power + _FACE_VOTES * face_power) @ weights)


def _tuned(plane: Floats, power: Floats) -> Floats:
    """Wang's alpha tuning, by each patch's power along the plane's two axes."""
    alpha = np.sqrt(power[:, 0] / (power[:, 1] + _TINY))
    return np.asarray(plane[..., 0] + alpha * plane[..., 1])


def _calm(power: Floats) -> Floats:
    """Lips and eyelids change colour far more than blood does. Stillness alone earns nothing."""
    return np.asarray(np.minimum((np.median(power) + _TINY) / (power + _TINY), 1) ** 2)


def band_limited(time_s: Floats, pulse: Floats) -> Floats:
    """Return the pulse, band-passed wherever a rhythm stands out of its noise.

    A face's pulse is so faint that with the camera's noise it passes for noise. Filtered noise
    passes for a pulse, though, so a stretch without a rhythm is left as it is, to be declined.
    """
    from scipy.signal import butter, sosfiltfilt

    cleaned, rate_hz = pulse.copy(), 1 / np.median(np.diff(time_s))
    band = butter(3, (_BOTTOM_HZ, min(_TOP_HZ, 0.45 * rate_hz)), "band", fs=rate_hz, output="sos")
    seen = np.flatnonzero(np.isfinite(pulse))
    breaks = (np.diff(seen) > 1) | (np.diff(time_s[seen]) > _POS_WINDOW_S)
    for run in np.split(seen, np.flatnonzero(breaks) + 1):
        if np.ptp(time_s[run]) < _SHORTEST_S:
            continue
        even_s = np.arange(time_s[run[0]], time_s[run[-1]] + 0.5 / rate_hz, 1 / rate_hz)
        even = np.interp(even_s, time_s[run], pulse[run])
        smooth = np.interp(time_s[run], even_s, sosfiltfilt(band, even))
        rhythmic = np.interp(time_s[run], even_s, _rhythmic(even, rate_hz))
        cleaned[run] += rhythmic * (smooth - pulse[run])
    return cleaned


def _rhythmic(pulse: Floats, rate_hz: float) -> Floats:
    """1 throughout each stretch that has a peak high above its noise, and 0 elsewhere."""
    length = min(round(_STRETCH_S * rate_hz), len(pulse))
    found, last = np.zeros(len(pulse)), len(pulse) - length
    for first in [*range(0, last, round(_HOP_S * rate_hz)), last]:
        if _peak_over_floor(pulse[first : first + length], rate_hz) > _STANDS_OUT:
            found[first : first + length] = 1
    return found


def _peak_over_floor(stretch: Floats, rate_hz: float) -> float:
    """Return the floor is a power law, fitted to the logarithm so that a peak hardly lifts it."""
    from scipy.signal import periodogram

    hz, power = periodogram(stretch, rate_hz, ("tukey", 0.25), 4 * len(stretch))
    fitted = (hz >= _FLOOR_HZ[0]) & (hz <= _FLOOR_HZ[1])
    hz, level = hz[fitted], np.log(power[fitted] + _TINY)
    # The mean logarithm of noise's power lies Euler's constant below the logarithm of its mean.
    floor = np.polyval(np.polyfit(np.log(hz), level, 1), np.log(hz)) + np.euler_gamma
    return float(np.exp((level - floor)[(hz >= _PULSE_HZ[0]) & (hz <= _PULSE_HZ[1])].max()))
