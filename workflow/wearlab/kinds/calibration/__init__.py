"""The false alarms and power of the screening tests. Its design is classification."""

from wearlab.kinds import Kind
from wearlab.kinds.calibration.outputs import outputs

KIND = Kind(
    outputs=outputs, measured="calibration_runs", parts=4, notice="", references="scism2020"
)
