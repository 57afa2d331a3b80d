"""What an estimator is handed."""

from dataclasses import dataclass

from wearlab.arrays import Bools, Floats
from wearlab.signal.windows import cut

ALL = slice(None)


@dataclass(frozen=True)
class Signals:
    """One recording, checked and free of NaN. Its arrays are read-only."""

    ppg: Floats  # (n, channels), as recorded
    rate_hz: float
    acc: Floats | None  # (m, 3) in m/s², at least as long as the PPG; None without a sensor
    acc_rate_hz: float
    starts_s: Floats  # one per window
    window_s: float
    step_s: float
    bpm_range: tuple[float, float]
    usable: Bools  # one per window; False where it is declined whatever the estimator answers
    gyro: Floats | None = None  # (k, 3) in rad/s, at least as long as the PPG; None without one
    gyro_rate_hz: float = float("nan")

    def ppg_windows(self, which: slice = ALL) -> Floats:
        """Return the PPG as (windows, channels, samples)."""
        return cut(self.ppg, self.rate_hz, self.starts_s[which], self.window_s)

    def acc_windows(self, which: slice = ALL) -> Floats | None:
        """Return the acceleration as (windows, 3, samples), at its own rate."""
        if self.acc is None:
            return None
        return cut(self.acc, self.acc_rate_hz, self.starts_s[which], self.window_s)

    def gyro_windows(self, which: slice = ALL) -> Floats | None:
        """Return the angular velocity as (windows, 3, samples), at its own rate."""
        if self.gyro is None:
            return None
        return cut(self.gyro, self.gyro_rate_hz, self.starts_s[which], self.window_s)


@dataclass(frozen=True)
class Example:
    """A recording to learn from, with the reference rate of each window (NaN where unknown)."""

    signals: Signals
    reference_bpm: Floats
    subject: str
    dataset: str = ""
