"""All the vital signs of one recording. Its design is periods."""

from wearlab.kinds import Kind
from wearlab.kinds.vitals.outputs import NOTICE, outputs

KIND = Kind(
    outputs=outputs,
    measured="vitals_recordings vitals_trends",
    notice=NOTICE,
    references="pham2020",
)
