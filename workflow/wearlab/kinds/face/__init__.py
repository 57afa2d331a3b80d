"""Heart rate from video of a face. Its design is agreement."""

from wearlab.kinds import Kind
from wearlab.kinds.face.outputs import outputs

KIND = Kind(
    outputs=outputs,
    derived="ecg",
    measured="face_windows",
    needs="av skimage",
    references="lee2020 wang2017",
)
