"""Evidence on Tabei's claim that a fingertip's movement makes more of a video usable."""

from wearlab.kinds.diversity.findings import gain_sentence, shares_table, single_signals
from wearlab.publish.claims import Claims, Evidence, ends
from wearlab.publish.sentences import StudyResults


def claims(study: StudyResults) -> Claims:
    if alone := single_signals(study):
        intervals = {f"over_{row['signal']}": ends(row, "gain") for row in alone}
        n = alone[0]["subjects"]
        yield Evidence(
            "diversity", gain_sentence(study), n, intervals, tables=(shares_table(study),)
        )
