"""Whether a classifier of subjects beats chance."""

from wearlab.methods.screening.intervals import CHANCE
from wearlab.methods.screening.leaks import LEAK
from wearlab.publish.claims import NO_INTERVAL, Interval, ends
from wearlab.publish.sentences import Row
from wearlab.stats.subjects import ALPHA


def balanced_accuracy_ends(model: Row) -> Interval:
    """Its interval, or none if that excludes chance where the corrected permutation test does not.

    Held-out predictions share their training sets, which that test allows for and the interval does
    not. So the interval alone never shows a model to be better, or worse, than chance.
    """
    if LEAK in str(model.get("note")):
        return NO_INTERVAL
    low, high = ends(model, "balanced_accuracy")
    is_borne_out = model["p_corrected"] <= ALPHA or low <= CHANCE <= high
    return (low, high) if is_borne_out else NO_INTERVAL
