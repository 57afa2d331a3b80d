"""A sensor's readings, calibrated against a reference. Its design is agreement."""

from wearlab.kinds import Kind
from wearlab.kinds.armband.outputs import outputs

KIND = Kind(
    outputs=outputs,
    derived="ecg",
    measured="armband_pairs",
    references="pham2020 bland2007",
    names={"bias": "bias correction", "linear": "linear fit"},
)
