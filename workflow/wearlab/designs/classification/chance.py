"""Whether a classifier of subjects beats chance."""

from wearlab.methods.screening.intervals import CHANCE
from wearlab.methods.screening.leaks import LEAK
from wearlab.publish.claims import NO_INTERVAL, Interval, ends
from wearlab.publish.sentences import Row
from wearlab.stats.subjects import ALPHA


def balanced_accuracy_ends(model: Row) -> Interval:
    """Stretched to reach chance unless the corrected permutation test is significant.

    Held-out predictions share their training sets, which that test allows for and the interval does
    not. So a model that scores under chance is not thereby shown to be worse than chance.
    """
    if LEAK in str(model.get("note")):
        return NO_INTERVAL
    low, high = ends(model, "balanced_accuracy")
    return (low, high) if model["p_corrected"] <= ALPHA else (min(low, CHANCE), max(high, CHANCE))
