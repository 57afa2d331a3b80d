"""Activity level from acceleration. Its design is classification."""

from wearlab.kinds import Kind
from wearlab.kinds.activity.outputs import outputs

KIND = Kind(outputs=outputs, measured="activity_windows", references="pham2020")
