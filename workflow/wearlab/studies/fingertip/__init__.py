"""Heart rate, pulse intervals and breathing rate from a fingertip on a phone's camera."""

from wearlab.studies.fingertip.recordings import measure
from wearlab.studies.fingertip.scores import conclude

__all__ = ["conclude", "measure"]
