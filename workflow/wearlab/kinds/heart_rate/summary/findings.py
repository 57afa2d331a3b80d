"""Temko's claims, judged on his methods as published, with ours beside them."""

from wearlab.publish.claims import Claims, Evidence, ends
from wearlab.publish.sentences import Row, Sentences, StudyResults, say

_WHOLE = "all 23"
_ERROR = "{mae_bpm} bpm{mae_interval} on {subset} (subjects {subjects}, coverage {coverage})"
_IN_VIEW = "Its constants were chosen on these recordings, so this is no held-out test."
_PARTS = {"wfpv": ("error", "mae"), "wfpv_viterbi": ("less_online", "less_online")}


def findings(study: StudyResults) -> Sentences:
    for row in study.rows("published", subset=_WHOLE):
        if row["method"].endswith("_replication"):
            published = "; {published_by} published {published_mae_bpm}."
            yield say(f"{{method}}: MAE {_ERROR} of {{dataset}}{published}", row)


def claims(study: StudyResults) -> Claims:
    for key, (part, stem) in _PARTS.items():
        ours = _temkos_set(study, key)
        if published := _temkos_set(study, f"{key}_replication"):
            whole = published[_WHOLE]
            sentences = [_errors(published, "as published"), _IN_VIEW]
            if key == "wfpv_viterbi":
                gain = "Offline less online: {less_online_bpm} bpm{less_online_interval}."
                sentences.insert(1, say(gain, whole))
            if ours:
                sentences.append(say("Ours, {method}, errs by {mae_bpm} bpm.", ours[_WHOLE]))
            yield Evidence(key, " ".join(sentences), whole["subjects"], {part: ends(whole, stem)})
        if ours:
            text = f"{_errors(ours, 'ours')} {_IN_VIEW}"
            yield Evidence(key, text, ours[_WHOLE]["subjects"], testable=False)


def _temkos_set(study: StudyResults, method: str) -> dict[str, Row]:
    rows = study.rows("published", method=method, published_by="Temko 2017")
    return {row["subset"]: row for row in rows if row["subset"] != "22"}


def _errors(rows: dict[str, Row], label: str) -> str:
    errors = "; ".join(say(_ERROR, row) for row in rows.values())
    return say(f"{{method}} ({label}) on {{dataset}}: MAE ", rows[_WHOLE]) + f"{errors}."
