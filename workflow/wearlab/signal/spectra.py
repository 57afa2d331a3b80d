"""Power spectra of windows, and their peaks."""

from dataclasses import dataclass

import numpy as np

from wearlab.arrays import Bools, Floats
from wearlab.signal.windows import batches

_PADDING = 4  # bins per 1 / window: enough for a parabola to find a peak's top
_ROUNDING = 1e-12  # of a window's level: what detrending leaves of a straight line
_BATCH_SAMPLES = 2**17
_LOBE_WIDTHS = 1.5  # of 1 / window; ours, and it bears on quality alone


@dataclass(frozen=True)
class Spectra:
    """Power (..., bins) on an even grid of rates that starts at zero."""

    bins_bpm: Floats
    power: Floats
    lobe_bpm: float  # how far a steady rhythm's power spreads to each side

    def within(self, bpm_range: tuple[float, float]) -> Bools:
        """Return the bins in the range, and one beyond each end, for a peak on the edge."""
        width = self.bins_bpm[1]
        return (self.bins_bpm > bpm_range[0] - width) & (self.bins_bpm < bpm_range[1] + width)

    def peaks(self, bpm_range: tuple[float, float]) -> tuple[Floats, Floats]:
        """Return the rate and power of each bin's peak. The power is 0 where a bin is no peak."""
        logs = np.log(self.power + 1e-300)
        rise, fall = np.zeros((2, *logs.shape))
        rise[..., 1:] = np.diff(logs)
        fall[..., :-1] = -rise[..., 1:]
        is_peak = (rise > 0) & (fall > 0) & self.within(bpm_range)
        shift = np.divide(rise - fall, 2 * (rise + fall), out=np.zeros_like(logs), where=is_peak)
        rates_bpm = np.clip(self.bins_bpm + shift * self.bins_bpm[1], *bpm_range)
        return rates_bpm, self.power * is_peak

    def share_at(self, bpm: Floats, bpm_range: tuple[float, float]) -> Floats:
        """Return the share of each row's power in the range that is at its rate or twice that."""
        power = self.power * self.within(bpm_range)
        off_bpm = np.minimum(*(np.abs(self.bins_bpm - k * bpm[:, None]) for k in (1, 2)))
        return (power * (off_bpm <= self.lobe_bpm)).sum(axis=1) / (power.sum(axis=1) + 1e-300)


def power_spectra(windows: Floats, rate_hz: float, top_bpm: float) -> Spectra:
    """Return detrended, Hann-tapered spectra along the last axis.

    A sine of amplitude 1 peaks at 1.
    """
    from scipy.fft import next_fast_len, rfft

    length = windows.shape[-1]
    taper = np.hanning(length + 2)[1:-1]
    size = next_fast_len(_PADDING * length, real=True)
    width_bpm = 60 * rate_hz / size
    kept = rfft(_detrended(windows) * (2 * taper / taper.sum()), size)
    kept = kept[..., : int(top_bpm / width_bpm) + 4]
    bins_bpm = np.arange(kept.shape[-1]) * width_bpm
    return Spectra(bins_bpm, kept.real**2 + kept.imag**2, _LOBE_WIDTHS * 60 * rate_hz / length)


def pulse_spectra(windows: Floats, rate_hz: float, bpm_range: tuple[float, float]) -> Spectra:
    """Return one spectrum for each of (windows, channels, samples), whatever the channels' gains.

    Each channel counts by the share of its power in its tallest peak, so that one that is dead or
    only noise counts for little.
    """
    sizes = np.abs(windows).max(axis=-1, keepdims=True)
    each = power_spectra(windows / np.where(sizes > 0, sizes, 1), rate_hz, bpm_range[1])
    totals = each.power[..., each.within(bpm_range)].sum(axis=-1, keepdims=True) + 1e-100
    weights = each.peaks(bpm_range)[1].max(axis=-1, keepdims=True) / totals
    return Spectra(each.bins_bpm, (each.power / totals * weights).sum(axis=1), each.lobe_bpm)


def window_batches(count: int, window_s: float, rate_hz: float) -> list[slice]:
    """Return batches that take about the same memory whatever the window and the rate."""
    return batches(count, max(int(_BATCH_SAMPLES / (window_s * rate_hz)), 1))


def _detrended(windows: Floats) -> Floats:
    ramp = np.linspace(-1, 1, windows.shape[-1])
    level = windows.mean(axis=-1, keepdims=True)
    rest = windows - level
    rest -= (rest * ramp).sum(axis=-1, keepdims=True) / (ramp @ ramp) * ramp
    size = np.abs(windows).max(axis=-1, keepdims=True)
    return rest * (np.abs(rest).max(axis=-1, keepdims=True) > _ROUNDING * size)
