"""The figure of a study that damages known beats."""

import pandas as pd
from matplotlib.figure import Figure

from wearlab.plots.rr_cleaning import bars


def repairs(scores: pd.DataFrame) -> Figure:
    labels = {"rmssd_mae_ms": "RMSSD error (ms)", "clean_edited_pct": "Clean intervals edited (%)"}
    return bars(scores, scores.damage, labels)
