"""What counts as good enough to measure. A study's keys of the same names change it."""

from dataclasses import dataclass, fields
from typing import Any

from wearlab.methods.hrv.variability import LEAST_COVERAGE


@dataclass(frozen=True)
class Rules:
    least_quality: float = 0.5  # of a heart rate from PPG
    least_coverage: float = LEAST_COVERAGE  # of a period, by usable signal
    least_response_us: float = 0.01
    sources: tuple[str, ...] = ("ecg", "strap_intervals", "ppg", "device_intervals", "device_rate")

    @classmethod
    def of(cls, settings: dict[str, Any]) -> "Rules":
        given = {
            field.name: settings[field.name] for field in fields(cls) if field.name in settings
        }
        given["sources"] = tuple(given.get("sources", cls.sources))
        return cls(**given)
