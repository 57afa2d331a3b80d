"""What a dataset says about a subject. Its loader yields these, one at a time."""

from dataclasses import dataclass

from wearlab.stream import Stream

CHECKS = "checks"  # the stage of an exclusion that a check made
UNREAD = ("reading", CHECKS)  # the stages whose exclusions leave no stream behind
SPAN = "span"  # the stage of an exclusion of part of a recording, which the user asked for
BY_USER = ("sheet", SPAN)
WHOLE_RECORDING = "whole recording"  # the activity of a session that has no trials


@dataclass(frozen=True)
class Signal:
    session: str
    device: str
    site: str
    stream: Stream
    role: str = ""  # "reference" for what the other streams are scored against
    fingerprint: str = ""  # equal for copies of one recording
    timezone: str = ""  # the one that its own row of the recordings sheet states


@dataclass(frozen=True)
class Trial:
    session: str
    trial: str
    activity: str
    start_s: float
    end_s: float


@dataclass(frozen=True)
class Attribute:
    attribute: str
    value: str


@dataclass(frozen=True)
class TrialAttribute:
    """A cell in one of the trials sheet's own columns, such as a rating."""

    session: str
    trial: str
    attribute: str
    value: str


@dataclass(frozen=True)
class Exclusion:
    """Something left out. An empty key stands for all of its kind."""

    reason: str
    session: str = ""
    device: str = ""
    site: str = ""
    trial: str = ""
    file: str = ""
    stage: str = "reading"


@dataclass(frozen=True)
class StatedClock:
    """A sensor whose clock is not the session's, which is the clock of the trials.

    Session time is t + offset_s + drift_ppm * 1e-6 * (t - the sensor's first sample).
    """

    session: str
    device: str
    site: str
    offset_s: float = 0.0
    drift_ppm: float = 0.0
    estimate: bool = False  # find both from the signals instead


@dataclass(frozen=True)
class Presses:
    """How many markers of one label a session has, where its trials count them."""

    session: str
    protocol: str  # the same for all sessions whose trials name the same markers
    label: str
    found: int
    needed: int
    is_doubtful: bool  # no expected length vouches for them


@dataclass(frozen=True)
class Origin:
    """The session's start, from which plain seconds in a sheet count."""

    session: str
    zero_s: float


@dataclass(frozen=True)
class Marked:
    """A button press, annotation or logged event, on the session's clock."""

    session: str
    time_s: float
    duration_s: float
    label: str


def among(wanted: str, *names: str) -> bool:
    """Whether an exclusion's key names one of these, whatever its case and leading zeros."""
    return not wanted or wanted.casefold().lstrip("0") in {
        name.casefold().lstrip("0") for name in names if name
    }


Item = (
    Signal
    | Trial
    | TrialAttribute
    | Attribute
    | Exclusion
    | StatedClock
    | Presses
    | Origin
    | Marked
)
