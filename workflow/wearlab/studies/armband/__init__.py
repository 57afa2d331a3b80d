"""Heart rate, SpO2 or core temperature from a wearable, calibrated against a reference (Pham)."""

from wearlab.studies.armband.pairs import measure
from wearlab.studies.armband.scores import conclude

__all__ = ["conclude", "measure"]
