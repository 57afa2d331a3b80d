"""Our errors beside the published ones."""

from typing import Any

import pandas as pd

from wearlab.kinds.heart_rate.summarise import pooled
from wearlab.kinds.heart_rate.tables import PUBLISHED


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
                rows.append(keys | pooled(chosen) | published)
    return PUBLISHED.frame(rows)
