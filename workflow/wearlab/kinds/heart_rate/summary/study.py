"""Our errors beside the published ones."""

from typing import Any

import pandas as pd

from wearlab.designs.measuring import Settings
from wearlab.designs.rows import Tables
from wearlab.designs.stages import Measured
from wearlab.kinds.heart_rate.comparisons import one_difference
from wearlab.kinds.heart_rate.score import RECORDING_SCORES
from wearlab.kinds.heart_rate.summarise import pooled
from wearlab.kinds.heart_rate.tables import PUBLISHED
from wearlab.plugins import DATASETS

_ONLINE_OF = {"wfpv_viterbi_replication": "wfpv_replication"}


def conclude(measured: Measured, subjects: pd.DataFrame, settings: Settings) -> Tables:
    scores, sets = [], []
    for name, folder in measured.sources.items():
        dataset = DATASETS.load(name)
        scores.append(RECORDING_SCORES.read(f"{folder}/{RECORDING_SCORES.name}.parquet"))
        subsets = getattr(dataset, "SUBSETS", {})
        sets.append({"dataset": name, "errors": dataset.PUBLISHED_ERRORS, "subsets": subsets})
    return {PUBLISHED: beside_published(scores, sets)}


def beside_published(scores: list[pd.DataFrame], sets: list[dict[str, Any]]) -> pd.DataFrame:
    """Each set's scores by recording, and its ``dataset``, published ``errors`` and ``subsets``."""
    rows = []
    for recordings, stated in zip(scores, sets, strict=True):
        for method, (author, figures) in stated["errors"].items():
            if (ours := recordings[recordings.method == method]).empty:
                continue
            for subset, figure in figures.items():
                chosen = ours[ours.session.isin(stated["subsets"].get(subset, ours.session))]
                published = {"published_mae_bpm": figure, "published_by": author}
                keys = {"dataset": stated["dataset"], "subset": subset, "method": method}
                online = recordings[recordings.method == _ONLINE_OF.get(method, "")]
                rows.append(keys | pooled(chosen) | published | _less_online(chosen, online))
    return PUBLISHED.frame(rows)


def _less_online(offline: pd.DataFrame, online: pd.DataFrame) -> dict[str, float | None]:
    pair = one_difference(offline, online, "mae_bpm") if len(online) else {}
    return {f"less_online_{end}": pair.get(f"difference_{end}") for end in ("bpm", "low", "high")}
