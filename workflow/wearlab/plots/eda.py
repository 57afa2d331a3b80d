"""Figures of an EDA study."""

import pandas as pd
from matplotlib.figure import Figure

from wearlab.plots.theme import note, panels

_LABELS = {
    "tvsymp": "TVSymp, offline",
    "tvsymp_causal": "TVSymp, causal",
    "level_us": "Skin conductance (µS)",
    "change_pct": "Change from baseline (%)",
}
_MOST_NAMED = 8


def stress_against_rest(contrasts: pd.DataFrame) -> Figure:
    scored = contrasts.dropna(subset="auc")
    if scored.empty:
        return note("No subject has enough usable signal in both stress and rest.")
    colours = {subject: f"C{i}" for i, subject in enumerate(sorted(set(scored.subject)))}
    sensors = scored.groupby(["device", "site"])
    figure, axes = panels(len(_LABELS) * len(sensors), len(_LABELS))
    remaining, lines = iter(axes), {}
    for (device, site), rows in sensors:
        for (measure, label), axis in zip(_LABELS.items(), remaining, strict=False):
            own = rows[rows.measure == measure]
            for subject, rest, stress in zip(own.subject, own.rest, own.stress, strict=True):
                (lines[subject],) = axis.plot([rest, stress], "o-", ms=3, color=colours[subject])
            axis.set_xticks([0, 1], ["Rest", "Stress"])
            axis.set(xlim=(-0.3, 1.3), ylabel=label, title=f"{device}, {site}; n = {len(own)}")
    if len(lines) <= _MOST_NAMED:
        figure.legend(lines.values(), lines.keys(), loc="outside lower center", ncols=len(lines))
    return figure
