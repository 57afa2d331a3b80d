"""Heart rate from PPG, ECG or a device, scored against a reference. It has rules of its own."""

from wearlab.kinds import Kind
from wearlab.kinds.heart_rate.outputs import outputs

KIND = Kind(
    outputs=outputs,
    notice="",
    inspect="segment:left_out",
    summary="summary",
    references="scism2020 bland2007 lin1989 pan1985:ecg",
    names={"reported": "Device's own rate", "pan_tompkins": "Pan-Tompkins (our version)"},
)
