"""Temko's claims, beside our runs of his protocol and of our defaults."""

from wearlab.publish.sentences import Claims, Sentences, StudyResults, say

_TEMKO = "Temko 2017"
_ERROR = "{mae_bpm} bpm on {subset} (subjects {subjects}, coverage {coverage})"


def findings(study: StudyResults) -> Sentences:
    for row in study.rows("published", subset="all 23"):
        if row["method"].endswith("_replication"):
            published = "; {published_by} published {published_mae_bpm}."
            yield say(f"{{method}}: MAE {_ERROR} of {{dataset}}{published}", row)


def claims(study: StudyResults) -> Claims:
    for key in ("wfpv", "wfpv_viterbi"):
        for method in (f"{key}_replication", key):
            if rows := [
                r for r in study.rows("published", method=method) if r["published_by"] == _TEMKO
            ]:
                errors = "; ".join(say(_ERROR, row) for row in rows if row["subset"] != "22")
                yield key, f"{method} on {rows[0]['dataset']}: MAE {errors}."
