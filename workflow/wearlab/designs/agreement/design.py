"""The agreement design: each recording's windows are estimated, and set beside a reference."""

from dataclasses import dataclass

from wearlab.designs.measuring import EachRecording, Found, left_out
from wearlab.designs.rows import Tables, why_unusable
from wearlab.recording.session import Recording


@dataclass(frozen=True, kw_only=True)
class Agreement(EachRecording):
    """The first of its tables has a row for each window, with the ``reason`` if it has no value.

    A recording in which no window has a value is listed. So is one in which none has a reference,
    if the kind keeps such windows.
    """

    role: str | None = ""
    reference_column: str = ""
    unscored: str = ""  # the reason for a recording whose ``reference_column`` is empty

    def review(self, recording: Recording, found: Tables) -> Found:
        windows, what = found[self.tables[0]], (recording.sensor, recording.trial)
        if reason := why_unusable(windows.reason):
            yield left_out(self.stage, reason, *what)
        elif self.reference_column and windows[self.reference_column].isna().all():
            yield left_out("scoring", self.unscored, *what)
