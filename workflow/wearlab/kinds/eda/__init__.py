"""Indices of skin conductance in stress and rest. Its design is periods."""

from wearlab.kinds import Kind
from wearlab.kinds.eda.outputs import outputs

KIND = Kind(
    outputs=outputs, measured="eda_epochs eda_watched", references="posada2020 posada2016 pham2020"
)
