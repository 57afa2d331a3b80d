"""Our errors beside the published ones."""

import pandas as pd

from wearlab.datasets import spc2015
from wearlab.studies.heart_rate.summarise import pooled
from wearlab.tables.heart_rate import PUBLISHED

_SPC = spc2015.recordings()
_SUBSETS = {"first 12": _SPC[:12], "22": _SPC[:12] + _SPC[13:], "all 23": _SPC}
_TEMKO = "Temko 2017"
_CHUNG = "Chung 2020 (a neural network, on single-beat labels)"
_ONLINE = {"first 12": 1.02, "22": 1.90, "all 23": 1.97}
_VITERBI = {"first 12": 0.65, "22": 1.31, "all 23": 1.37}
# (dataset, our method): (published mean absolute errors by subset, by whom)
FIGURES = {
    ("spc2015", "wfpv_replication"): (_ONLINE, _TEMKO),
    ("spc2015", "wfpv_60_180"): (_ONLINE, _TEMKO),
    ("spc2015", "wfpv"): (_ONLINE, _TEMKO),
    ("spc2015", "wfpv_viterbi_replication"): (_VITERBI, _TEMKO),
    ("spc2015", "wfpv_viterbi_60_180"): (_VITERBI, _TEMKO),
    ("spc2015", "wfpv_viterbi"): (_VITERBI, _TEMKO),
    ("spc2015", "spectral_hmm"): (_VITERBI, _TEMKO),
    ("spc2015", "spectral_hmm_causal"): (_ONLINE, _TEMKO),
    ("bami1", "spectral_hmm"): ({"all": 1.39}, _CHUNG),
    ("bami1", "wfpv_viterbi"): ({"all": 1.39}, _CHUNG),
}


def beside_published(scores: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """``scores`` holds the recordings' scores of each dataset that was run."""
    rows = []
    for (dataset, method), (figures, author) in FIGURES.items():
        if dataset not in scores or method not in set(scores[dataset].method):
            continue
        ours = scores[dataset][scores[dataset].method == method]
        for subset, figure in figures.items():
            chosen = ours[ours.session.isin(_SUBSETS.get(subset, ours.session))]
            published = {"published_mae_bpm": figure, "published_by": author}
            keys = {"dataset": dataset, "subset": subset, "method": method}
            rows.append(keys | pooled(chosen, seed=0) | published)
    return PUBLISHED.frame(rows)
