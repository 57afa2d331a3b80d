"""The steps that ``wfpv`` and ``wfpv_viterbi`` share: from signals to a cleaned spectrogram."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.signal import lfilter

from wearlab.arrays import Bools, Floats, Ints, check_not_negative
from wearlab.methods.heart_rate.signals import Signals
from wearlab.methods.heart_rate.wfpv.bandspectra import BandTransform, band_transform, bin_centres
from wearlab.methods.heart_rate.wfpv.published import published_spectra
from wearlab.methods.heart_rate.wfpv.wiener import denoise
from wearlab.signal.windows import batches, to_samples

_BATCH = 32
_OPPOSED = -0.8  # a correlation below which a channel is taken to be upside down
_WANDER_OCTAVES = 0.3  # the most wander that a sensor with its own high-pass filter shows
_SURROUND = 3  # a peak's surroundings reach this many times 1 / window to each side
_STILL_M_S2 = 0.3
_MOVING_BPM = 70.0  # a moving person's pulse is seldom slower
_WANDER_TILT = 2.0
_STEEPEST = 1.5
_TILT_BELOW_BPM = 120.0
_WANDER_MEMORY_S = 20.0
# Without an accelerometer; chosen on GalaxyPPG, and so that deep breathing is not taken for motion.
_WANDER_AS_MOTION = (0.5, 0.7)  # octaves of excess wander, from none to full motion
_WANDER_FULL_BPM = 40.0  # above this rate its spectrum falls as 1 / rate²


@dataclass(frozen=True)
class Spectrogram:
    """One row per window and one column per bin."""

    bins_bpm: Floats
    raw: np.ndarray  # complex, for the vocoder
    cleaned: Floats
    usable: Bools
    lags_s: Floats  # since the window before; 0 where that one tells the vocoder nothing


def cleaned_spectrogram(signals: Signals, memory_s: float, as_published: bool) -> Spectrogram:
    """Return the PPG's spectra with motion taken out."""
    check_not_negative(memory_s=memory_s)
    bins_bpm = bin_centres(signals.bpm_range, signals.window_s)
    memory = min(round(memory_s / signals.step_s), len(signals.usable))
    if as_published:
        raw, noise = published_spectra(signals, bins_bpm)
        usable = signals.usable & raw.any(axis=1)
        cleaned = denoise(np.abs(raw), noise, usable, memory)
    else:
        raw, wander = _pulse_spectra(signals, len(bins_bpm))
        usable = signals.usable & raw.any(axis=1)
        recent = _wander_peak if signals.acc is None else _wander_excess
        excess = recent(wander, usable, signals.step_s)
        cleaned = _denoise_with_additions(signals, np.abs(raw), excess, usable, memory)
    return Spectrogram(bins_bpm, raw, cleaned, usable, _lags_s(signals, usable))


def peak_share(spectrogram: Spectrogram, path: Ints, window_s: float) -> Floats:
    """Return the share of each cleaned spectrum's power in the main lobe around ``path``."""
    bins_bpm, share = spectrogram.bins_bpm, np.zeros(len(path))
    lobes = np.abs(bins_bpm[:, None] - bins_bpm) <= 60 / window_s
    for batch in batches(len(path)):
        power = np.maximum(spectrogram.cleaned[batch], 0) ** 2
        share[batch] = (power * lobes[path[batch]]).sum(axis=1) / (power.sum(axis=1) + 1e-12)
    return share


def _denoise_with_additions(
    signals: Signals, magnitudes: Floats, wander: Floats, usable: Bools, memory: int
) -> Floats:
    bins_bpm = bin_centres(signals.bpm_range, signals.window_s)
    noise = _motion_spectra(signals, len(bins_bpm))
    moving = noise.max(axis=1)
    _level_peaks(noise, bins_bpm, signals.window_s)
    resting = (1 - moving) ** 4
    if signals.acc is None:  # wander is then the only sign of motion, and its spectrum the noise
        moving = np.interp(wander, _WANDER_AS_MOTION, (0, 1))
        noise[:] = moving[:, None] * np.minimum(_WANDER_FULL_BPM / bins_bpm, 1) ** 2
    slopes = np.minimum(_WANDER_TILT * wander, _STEEPEST)
    _tilt(magnitudes, bins_bpm, _TILT_BELOW_BPM, moving * slopes)
    _tilt(magnitudes, bins_bpm, _MOVING_BPM, 2 * moving)
    cleaned = denoise(magnitudes, noise, usable, memory)
    _credit_fundamentals(cleaned, bins_bpm, resting)
    return cleaned


def _pulse_spectra(signals: Signals, bins: int) -> tuple[np.ndarray, Floats]:
    """Return the spectrum of the filtered, z-scored channels' mean, and their baseline wander.

    A flat channel adds to neither. Wander is the log2 of a window's SD over its filtered SD.
    """
    transform, firsts = _transform(signals, signals.rate_hz)
    spectra = np.empty((len(signals.starts_s), bins), np.complex64)
    wander = np.empty(len(spectra))
    for batch in batches(len(spectra), _BATCH):
        kept = slice(batch.stop - batch.start)
        channels, below = transform.filtered(signals.ppg, _full(firsts, batch))
        sizes = np.sqrt(np.vecdot(channels, channels))
        live = np.maximum(np.count_nonzero(sizes, axis=1), 1)
        sizes[sizes == 0] = np.inf
        spectra[batch] = transform.spectra(_aligned_sum(channels / sizes[..., None]))[kept]
        octaves = np.log2(np.hypot(1, below / sizes))
        wander[batch] = (octaves.sum(axis=1) / live)[kept]
    return spectra, wander


def _aligned_sum(channels: Floats) -> Floats:
    """Return the sum over axis 1, turning over any channel that would cancel those before it."""
    total = channels[:, 0]
    for channel in channels.transpose(1, 0, 2)[1:]:
        opposed = np.vecdot(total, channel) < _OPPOSED * np.sqrt(np.vecdot(total, total))
        total = total + np.where(opposed[:, None], -channel, channel)
    return total


def _motion_spectra(signals: Signals, bins: int) -> Floats:
    """Return the mean of the axes' spectra, each scaled to 1 unless the sensor is still."""
    noise = np.zeros((len(signals.starts_s), bins), np.float32)
    if signals.acc is None or to_samples(signals.window_s, signals.acc_rate_hz) < 2:
        return noise
    transform, firsts = _transform(signals, signals.acc_rate_hz)
    for batch in batches(len(noise), _BATCH):
        cosines, _ = transform.filtered(signals.acc, _full(firsts, batch))
        axes = np.abs(transform.spectra(cosines))[: batch.stop - batch.start]
        axes /= np.maximum(axes.max(axis=2, keepdims=True), _STILL_M_S2)
        noise[batch] = axes.mean(axis=1)
    return noise


def _transform(signals: Signals, rate_hz: float) -> tuple[BandTransform, Ints]:
    """Return the transform for a stream at ``rate_hz``, and the first sample of each window."""
    firsts, length = to_samples(signals.starts_s, rate_hz), to_samples(signals.window_s, rate_hz)
    hop = round(signals.step_s * rate_hz)
    even = math.isclose(hop, signals.step_s * rate_hz) and (np.diff(firsts) == hop).all()
    settings = signals.window_s, int(length), signals.bpm_range, hop if even else 0
    return band_transform(rate_hz, *settings), firsts


def _full(firsts: Ints, batch: slice) -> Ints:
    """Return a batch's first samples, padded to full size.

    So rounding does not depend on a recording's length.
    """
    return firsts.take(np.arange(_BATCH) + batch.start, mode="clip")


def _level_peaks(noise: Floats, bins_bpm: Floats, window_s: float) -> None:
    """Raise peaks towards the tallest, reaching it where they stand twice as high as around them.

    A harmonic of the stride that is faint in the acceleration can dominate the PPG.
    """
    half = round(_SURROUND * 60 / window_s / (bins_bpm[1] - bins_bpm[0]))
    for batch in batches(len(noise)):
        rows = noise[batch]
        prominence = np.minimum(rows / (uniform_filter1d(rows, 2 * half + 1) + 1e-9) - 1, 1)
        np.maximum(rows, prominence * rows.max(axis=1, keepdims=True), out=rows)


def _wander_excess(wander: Floats, usable: Bools, step_s: float) -> Floats:
    """Return how far the recent mean wander of usable windows exceeds a high-passed sensor's."""
    fading = [1, -math.exp(-step_s / _WANDER_MEMORY_S)]
    total, count = lfilter([1], fading, [wander * usable, usable])
    return np.maximum(total / np.maximum(count, 1) - _WANDER_OCTAVES, 0)


def _wander_peak(wander: Floats, usable: Bools, step_s: float) -> Floats:
    """Return the largest recent excess, fading with age, so that one window can show motion."""
    ages = np.arange(len(wander)) * step_s / _WANDER_MEMORY_S
    excess = np.maximum((wander - _WANDER_OCTAVES) * usable, 1e-12)
    return np.exp(np.maximum.accumulate(np.log(excess) + ages) - ages)


def _tilt(magnitudes: Floats, bins_bpm: Floats, corner_bpm: float, slopes: Floats) -> None:
    """Scale the bins below the corner by (rate / corner) ** slope.

    A shifting sensor adds slow noise that the accelerometer does not show.
    """
    below = np.log(bins_bpm[bins_bpm < corner_bpm] / corner_bpm).astype(np.float32)
    for batch in batches(len(magnitudes)):
        magnitudes[batch, : len(below)] *= np.exp(slopes[batch, None].astype(np.float32) * below)


def _credit_fundamentals(cleaned: Floats, bins_bpm: Floats, weights: Floats) -> None:
    """Raise each bin by the height at twice its rate, but by no more than its own height.

    A slow pulse's second harmonic lies within the range and can be the taller peak. The cap keeps
    an empty bin at half the true rate from gaining anything.
    """
    first = round(bins_bpm[0] / (bins_bpm[1] - bins_bpm[0]))
    for batch in batches(len(cleaned)):
        doubles = cleaned[batch, first::2]
        own = cleaned[batch, : doubles.shape[1]]
        own += weights[batch, None] * np.maximum(np.minimum(own, doubles), 0)


def _lags_s(signals: Signals, usable: Bools) -> Floats:
    """Return the time between windows.

    They begin on whole samples, so at a rate like 249.46 Hz they are unevenly spaced.
    """
    lags_s = np.diff(to_samples(signals.starts_s, signals.rate_hz), prepend=0) / signals.rate_hz
    follows = np.concatenate(([False], usable[:-1]))
    return np.where(follows & (lags_s < signals.window_s), lags_s, 0.0)
