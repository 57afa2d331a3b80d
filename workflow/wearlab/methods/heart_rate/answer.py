"""What an estimator returns, checked and in one shape."""

from typing import Any

import numpy as np

from wearlab.arrays import Floats
from wearlab.errors import InputError
from wearlab.methods.heart_rate.declared import Estimator
from wearlab.methods.heart_rate.signals import Signals
from wearlab.signal.spectra import pulse_spectra, window_batches

_RETURN = "Return bpm or (bpm, quality), with NaN for a window without an estimate."


def unpack(answer: Any, estimator: Estimator, signals: Signals) -> tuple[Any, Any, Any]:
    """Turn ``bpm``, ``(bpm, quality)`` or ``(bpm, quality, reason)`` into three arrays.

    A quality that is absent or None is measured here.
    """
    count = len(signals.starts_s)
    if answer is None:
        raise InputError("estimate() returned nothing", _RETURN, estimator.path)
    parts = list(answer) if isinstance(answer, tuple) else [answer]
    parts += [None, ""][len(parts) - 1 :]
    try:
        bpm, quality, reasons = (
            np.broadcast_to(np.asarray(part, dtype=dtype), count)
            for part, dtype in zip(parts, (float, float, object), strict=True)
        )
    except (TypeError, ValueError):
        shape = getattr(parts[0], "shape", type(parts[0]).__name__)
        cause = f"estimate() returned {shape}, not one value for each of the {count} windows"
        raise InputError(cause, _RETURN, estimator.path) from None
    if fault := _impossible(bpm[signals.usable], quality[signals.usable], signals.bpm_range):
        raise InputError(f"estimate() returned {fault}", _RETURN, estimator.path)
    return bpm, _power_share(signals, bpm) if parts[1] is None else quality, reasons


def _impossible(bpm: Floats, quality: Floats, bpm_range: tuple[float, float]) -> str:
    """Say what shows that an answer is in another unit or order, and no mere bad estimate."""
    given = np.isfinite(bpm)
    if (np.abs(quality[given] - 0.5) > 0.51).any():
        return "a quality outside 0 to 1"
    near = (bpm > bpm_range[0] / 4) & (bpm < bpm_range[1] * 4)
    if given.any() and not near.any():
        return f"rates of about {np.median(bpm[given]):.3g}, which cannot be in bpm"
    return ""


def _power_share(signals: Signals, bpm: Floats) -> Floats:
    """Return the share of each window's in-band power at its estimate and at twice that."""
    share = np.empty(len(bpm))
    for batch in window_batches(len(bpm), signals.window_s, signals.rate_hz):
        spectra = pulse_spectra(signals.ppg_windows(batch), signals.rate_hz, signals.bpm_range)
        share[batch] = spectra.share_at(bpm[batch], signals.bpm_range)
    return share
