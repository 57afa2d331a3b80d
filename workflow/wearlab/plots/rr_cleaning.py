"""Figures of a study that cleans a wearable's intervals."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from wearlab.plots.theme import GREY, PALETTE, note, panels


def bars(scores: pd.DataFrame, groups: pd.Series, labels: dict[str, str]) -> Figure:
    """A panel for each column in ``labels``, with a bar for each group and method that ran."""
    figure, axes = panels(len(labels), height_in=3.3, sharey=True)
    names, methods = list(groups.unique()), list(scores.method.unique())
    height = 0.8 / len(methods)
    for axis, (column, label) in zip(axes, labels.items(), strict=True):
        for index, method in enumerate(methods):
            own = (scores.method == method) & (scores.note == "")
            if own.any():
                at = groups[own].map(names.index) - 0.4 + (index + 0.5) * height
                drawn = axis.barh(
                    at, scores[column][own], height, color=PALETTE[index], label=method
                )
                axis.bar_label(drawn, fmt=_short, padding=2, fontsize=6)
        axis.set_xlabel(label)
        axis.margins(x=0.18)
    axes[0].set_yticks(range(len(names)), names)
    axes[0].invert_yaxis()
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure


def _short(value: float) -> str:
    return f"{value:.0f}" if abs(value) >= 100 else f"{value:.2f}"


def agreement(scores: pd.DataFrame) -> Figure:
    labels = {
        "concordance": "Concordance with ECG",
        "rmssd_mae_ms": "RMSSD error (ms)",
        "hf_mae_ms2": "HF power error (ms²)",
    }
    return bars(scores, scores.device + ", " + scores.site, labels)


def movement(windows: pd.DataFrame, scores: pd.DataFrame) -> Figure:
    fitted = scores[scores.r2.notna()]
    if fitted.empty:
        return note("Too few windows have acceleration from the same sensor.")
    figure, axes = panels(len(fitted), columns=4, sharex=True, sharey=True)
    keys = ["device", "site", "method"]
    for axis, row in zip(axes, fitted.to_dict("records"), strict=True):
        own = windows[(windows[keys] == [row[key] for key in keys]).all(axis=1)]
        own = own.dropna(subset=["movement_m_s2", "concordance"])
        axis.plot(own.movement_m_s2, own.concordance, ".")
        ends = np.array([own.movement_m_s2.min(), own.movement_m_s2.max()])
        axis.plot(ends, row["intercept"] + row["slope"] * ends, color=GREY)
        axis.set_title(f"{row['device']}, {row['method']}: R² {row['r2']:.2f}")
    figure.supxlabel("RMS acceleration (m/s²)")
    figure.supylabel("Concordance with ECG")
    return figure
