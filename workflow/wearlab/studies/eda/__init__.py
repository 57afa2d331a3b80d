"""Stress against rest by TVSymp and by skin conductance, and what TVSymp's alarm catches."""

from wearlab.studies.eda.epochs import measure
from wearlab.studies.eda.scores import conclude

__all__ = ["conclude", "measure"]
