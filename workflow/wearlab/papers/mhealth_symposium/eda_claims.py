"""What a study of stress can say on the claim that skin conductance warns of oxygen toxicity."""

from wearlab.kinds.eda.findings import alarm_sentences
from wearlab.kinds.eda.outputs import UNTESTED
from wearlab.publish.claims import Claims, Evidence
from wearlab.publish.sentences import StudyResults


def claims(study: StudyResults) -> Claims:
    n = max((row["subjects"] for row in study.rows("alarms")), default=0)
    yield Evidence(
        "oxygen_toxicity", " ".join([UNTESTED, *alarm_sentences(study)]), n, stands_in=True
    )
