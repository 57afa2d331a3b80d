"""The straight line from one clock to another."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Clock:
    """``offset_s`` holds at the device's time ``anchor_s``. Times are floats or arrays."""

    offset_s: float = 0.0
    drift_ppm: float = 0.0
    anchor_s: float = 0.0

    @property
    def scale(self) -> float:
        return 1 + self.drift_ppm * 1e-6

    def to_session(self, time_s: Any) -> Any:
        if not self.drift_ppm:
            return time_s + self.offset_s
        return time_s + self.offset_s + self.drift_ppm * 1e-6 * (time_s - self.anchor_s)

    def to_device(self, time_s: Any) -> Any:
        if not self.drift_ppm:
            return time_s - self.offset_s
        return self.anchor_s + (time_s - self.offset_s - self.anchor_s) / self.scale

    def anchored_at(self, anchor_s: float) -> "Clock":
        """The same line, stated from another time."""
        gained_s = self.drift_ppm * 1e-6 * (anchor_s - self.anchor_s)
        return Clock(self.offset_s + gained_s, self.drift_ppm, anchor_s)
