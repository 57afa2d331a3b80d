"""R peaks of an ECG, against marked beats."""

from wearlab.kinds import Kind
from wearlab.kinds.beats.outputs import outputs

KIND = Kind(
    outputs=outputs,
    measured="beat_scores beat_timing",
    derived="ecg",
    notice="",
    references="pan1985",
)
