"""Temko's claims, judged on his methods as published, with ours beside them."""

from wearlab.kinds.heart_rate.summary.findings import COLUMNS, WHOLE_SET, error_sentence
from wearlab.publish.claims import Claims, Evidence, ends
from wearlab.publish.sentences import Row, StudyResults

_IN_VIEW = "Its constants were chosen on these recordings, so this is no held-out test."
_PARTS = {"wfpv": ("error", "mae"), "wfpv_viterbi": ("less_online", "less_online")}


def claims(study: StudyResults) -> Claims:
    for key, (part, stem) in _PARTS.items():
        published, ours = _temkos_set(study, f"{key}_replication"), _temkos_set(study, key)
        if not (whole := (published or ours).get(WHOLE_SET)):
            continue
        sentences = [error_sentence(study, whole)]
        if not published:
            sentences.append("This is our version: the method as published was not run.")
        elif key == "wfpv_viterbi":
            gain = "Decoding offline changed the error by {less_online_bpm} bpm"
            sentences.append(study.say(gain + "{less_online_interval}.", whole))
        text, intervals = " ".join([*sentences, _IN_VIEW]), {part: ends(whole, stem)}
        table = study.compare([*published.values(), *ours.values()], COLUMNS)
        repeated = tuple((row["mae_bpm"], row["published_mae_bpm"]) for row in published.values())
        yield Evidence(
            key, text, whole["subjects"], intervals, bool(published), (table,), repeated=repeated
        )


def _temkos_set(study: StudyResults, method: str) -> dict[str, Row]:
    rows = study.rows("published", method=method, published_by="Temko 2017")
    return {row["subset"]: row for row in rows if row["subset"] != "22"}
