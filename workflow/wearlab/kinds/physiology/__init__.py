"""Heart, skin and movement in each phase or day. Its design is periods."""

from wearlab.kinds import Kind
from wearlab.kinds.physiology.outputs import outputs

KIND = Kind(
    outputs=outputs,
    derived="ecg body",
    measured="trial_measures epoch_measures day_measures kept",
    lists_beats=True,
    sheet_keys="groups",
    references="pan1985:ecg zhang2015:ppg lee2019:ppg",
)
