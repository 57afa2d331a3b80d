"""A span of a session in which the subject did one thing."""

from typing import NamedTuple

from wearlab.errors import InputError

Span = tuple[float, float]  # a start and an end, in seconds on the session's clock


class Trial(NamedTuple):
    subject: str
    session: str
    trial: str
    activity: str
    start_s: float
    end_s: float

    @property
    def span_s(self) -> Span:
        return self.start_s, self.end_s

    @property
    def duration_s(self) -> float:
        return self.end_s - self.start_s


class TrialError(InputError):
    """A fault of a whole trial, such as a missing reference, and of no one sensor in it."""
