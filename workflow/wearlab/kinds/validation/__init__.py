"""The rates and intervals that devices report, against a reference. Its design is agreement."""

from wearlab.kinds import Kind
from wearlab.kinds.validation.outputs import outputs

KIND = Kind(
    outputs=outputs,
    derived="ecg",
    measured="epochs rmssd_windows lag_blocks trial_references sensors",
    references="bland2007 zou2013 lin1989 muehlen2021 pan1985:ecg",
)
