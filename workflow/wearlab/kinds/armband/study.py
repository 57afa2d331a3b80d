"""Heart rate, SpO2 or core temperature from a wearable, calibrated against a reference (Pham)."""

from wearlab.kinds.armband.pairs import measure
from wearlab.kinds.armband.scores import conclude

__all__ = ["conclude", "measure"]
