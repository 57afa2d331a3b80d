"""Each metric, declared once. Its columns, heading, caption and rounding follow from here.

Planning imports this file, so it imports nothing heavy.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import sqrt
from typing import Any, NamedTuple


class Windows(NamedTuple):
    """Arrays over those of one recording's windows that have a reference."""

    reference: Any
    estimate: Any  # a declined window keeps the last estimate, so that declining gains nothing
    error: Any  # absolute
    answered: Any


@dataclass(frozen=True)
class Metric:
    name: str  # of its column
    heading: str
    unit: str  # a "share" is stored from 0 to 1, and shown in percent
    definition: str  # follows "<heading>:" in a caption
    of: Callable[[Windows], float] | None = None
    interval: bool = False
    decimals: int | None = None  # None gives fewer as the number grows
    table: str = "scores"  # the one that shows it
    power: int = 1  # 2 where recordings are averaged by their squares

    def mean(self, of_recordings: Any) -> float:
        return float((of_recordings**self.power).mean() ** (1 / self.power))

    @property
    def columns(self) -> list[str]:
        """Its own, then the ends of its interval."""
        stem = self.name.removesuffix("_bpm")
        return [self.name, *[f"{stem}_low", f"{stem}_high"] * self.interval]


_LIMIT = "95% limit of agreement for repeated measures"
# fmt: off
# Computed for each recording, then averaged over the recordings of a subject, a group or a set.
ERRORS = [
    Metric("mae_bpm", "MAE", "bpm", "mean absolute error",
           lambda w: w.error.mean(), interval=True),
    Metric("mae_answered_bpm", "MAE answered", "bpm", "MAE over answered windows alone",
           lambda w: w.error[w.answered].mean()),
    Metric("trial_error_bpm", "Trial error", "bpm", "the error of a trial's mean rate",
           lambda w: abs(w.estimate[w.answered].mean() - w.reference.mean()), interval=True),
    Metric("rmse_bpm", "RMSE", "bpm", "root mean square error",
           lambda w: sqrt((w.error**2).mean()), interval=True, table="agreement", power=2),
    Metric("rmse_answered_bpm", "RMSE answered", "bpm", "RMSE over answered windows alone",
           lambda w: sqrt((w.error[w.answered] ** 2).mean()), table="agreement", power=2),
    Metric("mape_pct", "MAPE", "%", "mean absolute percentage error",
           lambda w: 100 * (w.error / w.reference).mean(), table="agreement"),
    Metric("within_5_bpm", "Within 5 bpm", "share", "the share of windows that close",
           lambda w: (w.error <= 5).mean(), interval=True),
]
# Computed over the answered windows of many recordings at once, each recording weighing the same.
AGREEMENT = [
    Metric("bias_bpm", "Bias", "bpm", "mean of estimate less reference", interval=True),
    Metric("loa_lower_bpm", "LoA lower", "bpm", f"the lower {_LIMIT}"),
    Metric("loa_upper_bpm", "LoA upper", "bpm", f"the upper {_LIMIT}"),
    Metric("ccc", "CCC", "", "Lin's concordance", decimals=3),
]
# fmt: on
COVERAGE = Metric("coverage", "Coverage", "share", "the share of windows that were answered")
BY_COLUMN = {column: each for each in [COVERAGE, *ERRORS, *AGREEMENT] for column in each.columns}


def defined(columns: str) -> str:
    """The sentences that a caption needs for these columns."""
    metrics = dict.fromkeys(BY_COLUMN[name] for name in columns.split() if name in BY_COLUMN)
    return " ".join(f"{metric.heading}: {metric.definition}." for metric in metrics)
