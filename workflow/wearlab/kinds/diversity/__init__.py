"""Colour or movement of a fingertip video, against a reference. Its design is agreement."""

from wearlab.kinds import Kind
from wearlab.kinds.diversity.outputs import outputs

KIND = Kind(
    outputs=outputs,
    derived="ecg",
    measured="diversity_segments",
    needs="av skimage",
    references="tabei2020",
)
