"""The senders of one Lab Streaming Layer recording, put on one clock.

A sender should stamp its samples with LSL's clock, which the file's offsets tie to the recorder's.
Some use Unix time or their device's clock, of which the offsets say nothing.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.text.clock import EPOCH, UNIX_FROM_S

_FIRST_OFFSET_S = 5.0  # LabRecorder measures a sender's first offset this long after it connects
_OTHER_CLOCK_S = 3600.0  # stamps this far from all the offsets are on another clock
_EARLIEST_S = -10.0  # a sender may deliver samples from a little before the recording began
ROUGHLY_ALIGNED = "its senders use different clocks, which are aligned only to about a second"
NOT_ALIGNED = "a sender's markers or readings were left out: their clock cannot be aligned"


@dataclass(frozen=True)
class Timing:
    """One sender's times."""

    time_s: Floats
    offsets_at_s: Floats  # when its clock offsets were measured, on the recorder's clock
    is_sampled: bool  # it sends all the time, so its first sample tells when it was connected


def on_other_clocks(senders: list[Timing]) -> list[bool]:
    """Which senders' stamps, with the offsets applied, are not on the recorder's clock."""
    middles_s = np.array([np.median(sender.time_s) for sender in senders])
    measured_s = np.concatenate([[], *(sender.offsets_at_s for sender in senders)])
    is_unix = middles_s > UNIX_FROM_S
    if len(measured_s):
        far = (
            np.abs(middles_s - middles_s.clip(measured_s.min(), measured_s.max())) > _OTHER_CLOCK_S
        )
        if not far.all():
            has_offsets = np.array([len(sender.offsets_at_s) > 0 for sender in senders])
            return list(far & (has_offsets | is_unix))
    return list(is_unix)


def on_one_clock(
    senders: list[Timing], is_other: list[bool], origin: pd.Timestamp | None
) -> tuple[pd.Timestamp | None, list[Floats | None]]:
    """The recording's start, and each sender's seconds since then; None where they are unknown.

    ``origin`` is the start as the header gives it. Senders on other clocks bring their own stamps.
    """
    ours = [sender for sender, other in zip(senders, is_other, strict=True) if not other]
    others = [sender for sender, other in zip(senders, is_other, strict=True) if other]
    first_offset_s = min(
        (min(s.offsets_at_s) for s in senders if len(s.offsets_at_s)), default=None
    )
    if others and first_offset_s is not None and not any(sender.is_sampled for sender in ours):
        zero_s = first_offset_s - _FIRST_OFFSET_S
    else:
        zero_s = _first_sample_s(ours)

    def start_by(sender: Timing) -> float:
        """The recording's start on a sender's own clock, going by its first sample."""
        late_s = 0.0
        if first_offset_s is not None and len(sender.offsets_at_s):
            late_s = sender.offsets_at_s.min() - first_offset_s
        return float(sender.time_s.min() - late_s)

    in_unix = [sender for sender in others if _is_unix(sender)]
    unix_zero_s = min((start_by(s) for s in in_unix if s.is_sampled or not ours), default=None)
    if origin is not None and _agree(in_unix, origin, senders):
        unix_zero_s = origin.timestamp()
    elif origin is None and unix_zero_s is not None:
        origin = EPOCH + pd.Timedelta(round(unix_zero_s * 1e6), "us")

    def since_start(sender: Timing, other: bool) -> Floats | None:
        if not other:
            return sender.time_s - zero_s
        if _is_unix(sender):
            return None if unix_zero_s is None else sender.time_s - unix_zero_s
        return sender.time_s - start_by(sender) if sender.is_sampled else None

    return origin, list(map(since_start, senders, is_other))


def _is_unix(sender: Timing) -> bool:
    return bool(UNIX_FROM_S < np.median(sender.time_s) < 5 * UNIX_FROM_S)


def _first_sample_s(senders: list[Timing]) -> float:
    sampled = [sender for sender in senders if sender.is_sampled]
    return float(min((sender.time_s.min() for sender in sampled or senders), default=0.0))


def _agree(in_unix: list[Timing], origin: pd.Timestamp, senders: list[Timing]) -> bool:
    """Whether the Unix times fall within the recording as its header dates it."""
    length_s = max((max(np.ptp(s.time_s), _span_s(s.offsets_at_s)) for s in senders), default=0.0)
    since_s = np.concatenate([[], *(sender.time_s for sender in in_unix)]) - origin.timestamp()
    return bool(((since_s > _EARLIEST_S) & (since_s < length_s - _EARLIEST_S)).all())


def _span_s(time_s: Floats) -> float:
    return float(np.ptp(time_s)) if len(time_s) else 0.0
