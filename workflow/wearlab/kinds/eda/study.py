"""Stress against rest by TVSymp and by skin conductance, and what TVSymp's alarm catches."""

from wearlab.kinds.eda.epochs import measure
from wearlab.kinds.eda.scores import conclude

__all__ = ["conclude", "measure"]
