"""Each device's error in each subject's session. Each of its recordings weighs the same."""

import pandas as pd

from wearlab.kinds import Settings
from wearlab.kinds.validation.limits import judged
from wearlab.kinds.validation.tables import BY_SESSION, DEVICE

_KEYS = ["subject", "session", *DEVICE]


def session_scores(epochs: pd.DataFrame, sensors: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    known = epochs.dropna(subset="reference")
    counts = known.groupby(_KEYS).agg(
        epochs=("reference", "size"), pairs=("reading", "count"), missing_share=("missing", "mean")
    )
    counts["coverage"] = counts.pairs / counts.epochs
    counts["epochs_switched_off"] = sensors.groupby(_KEYS).epochs_switched_off.sum()
    scores = counts.join(_errors(known.dropna(subset="reading"))).reset_index()
    return BY_SESSION.frame(
        judged(row | {"note": "" if row["pairs"] else "no readings"}, settings)
        for row in scores.to_dict("records")
    )


def _errors(pairs: pd.DataFrame) -> pd.DataFrame:
    difference = pairs.reading - pairs.reference
    each = pairs[[*_KEYS, "trial"]].assign(
        reference_mean_bpm=pairs.reference,
        device_mean_bpm=pairs.reading,
        bias_bpm=difference,
        mae_answered_bpm=difference.abs(),
        mape_answered_pct=100 * difference.abs() / pairs.reference,
    )
    return each.groupby([*_KEYS, "trial"]).mean().groupby(_KEYS).mean()
