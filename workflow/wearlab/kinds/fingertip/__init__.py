"""Heart and breathing rate from a fingertip on a camera. Its design is agreement."""

from wearlab.kinds import Kind
from wearlab.kinds.fingertip.outputs import outputs

KIND = Kind(
    outputs=outputs,
    derived="ecg",
    measured="fingertip_windows fingertip_intervals fingertip_pairs fingertip_breaths",
    needs="av skimage",
    references="reyes2020",
)
