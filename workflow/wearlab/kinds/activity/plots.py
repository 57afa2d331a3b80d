"""Figures of an activity-level study."""

import pandas as pd
from matplotlib.figure import Figure

from wearlab.publish.marks import extent
from wearlab.publish.names import sensor
from wearlab.publish.theme import (
    note,
    panels,
    wrapped,
)
from wearlab.publish.words import counted


def confusion(cells: pd.DataFrame, scores: pd.DataFrame) -> Figure:
    if cells.empty:
        return note("Nothing could be classified: the accuracy table says why.")
    groups = cells.groupby(["device", "site", "protocol"], sort=False)
    figure, axes = panels(len(groups), columns=2, height_in=2.7)
    by_svm = scores[scores.method == "svm"]
    for axis, ((device, site, protocol), own) in zip(axes, groups, strict=True):
        shares = own.pivot(index="level", columns="predicted", values="share")
        levels = list(shares.index)
        axis.imshow(shares, cmap="Blues", vmin=0, vmax=1)
        for cell in own.to_dict("records"):
            x, y = levels.index(cell["predicted"]), levels.index(cell["level"])
            colour = "white" if cell["share"] > 0.6 else "black"
            axis.text(x, y, str(cell["windows"]), ha="center", va="center", color=colour)
        axis.set_xticks(range(len(levels)), levels)
        axis.set_yticks(range(len(levels)), levels)
        score = by_svm.merge(own[["device", "site", "protocol"]].head(1)).iloc[0]
        axis.set_title(
            f"{wrapped(f'{sensor(device, site)}: {protocol}', 50)}\n"
            f"accuracy {score.accuracy:.1%}, {counted(score.subjects, 'subject')}\n"
            + extent(score.windows, "window", score.coverage)
        )
        axis.set(xlabel="Predicted level", ylabel="True level")
    return figure
