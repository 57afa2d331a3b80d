"""What simulated damage can say on the claim about cleaning intervals."""

from wearlab.kinds.rr_damage.findings import COLUMNS, cleanings, closest_sentence
from wearlab.publish.claims import Claims, Evidence
from wearlab.publish.sentences import StudyResults


def claims(study: StudyResults) -> Claims:
    if rows := cleanings(study):
        text = f"{closest_sentence(study, rows)} The damage is simulated."
        tables = (study.compare(rows, COLUMNS),)
        yield Evidence("rr_cleaning", text, rows[0]["subjects"], tables=tables, stands_in=True)
