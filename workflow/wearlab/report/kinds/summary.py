"""Temko's claims, beside our runs of his protocol and of our defaults."""

from collections.abc import Iterator

from wearlab.report.study import StudyResults, say

_ERROR = "{mae_bpm} bpm on {subset} (subjects {subjects}, coverage {coverage})"


def findings(study: StudyResults) -> Iterator[str]:
    for row in study.rows("published", subset="all 23"):
        if row["method"].endswith("_replication"):
            published = "; {published_by} published {published_mae_bpm}."
            yield say(f"{{method}}: MAE {_ERROR} of {{dataset}}{published}", row)


def claims(study: StudyResults) -> Iterator[tuple[str, str]]:
    for key in ("wfpv", "wfpv_viterbi"):
        for method in (f"{key}_replication", key):
            if rows := study.rows("published", dataset="spc2015", method=method):
                errors = "; ".join(say(_ERROR, row) for row in rows if row["subset"] != "22")
                yield key, f"{method} on spc2015: MAE {errors}."
