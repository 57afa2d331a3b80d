"""The figure of a study that damages known beats."""

import pandas as pd
from matplotlib.figure import Figure

from wearlab.publish.marks import method_bars
from wearlab.publish.names import name


def repairs(scores: pd.DataFrame) -> Figure:
    labels = {
        "rmssd_mae_ms": ("RMSSD error (ms)", "stretches"),
        "clean_edited_pct": ("Clean intervals edited (%)", "stretches"),
    }
    figure = method_bars(scores, scores.damage.map(name), labels)
    figure.supylabel("Simulated damage")
    return figure
