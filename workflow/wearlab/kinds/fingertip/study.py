"""Heart rate, pulse intervals and breathing rate from a fingertip on a phone's camera."""

from wearlab.kinds.fingertip.recordings import measure
from wearlab.kinds.fingertip.scores import conclude

__all__ = ["conclude", "measure"]
