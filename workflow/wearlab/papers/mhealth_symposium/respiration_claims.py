"""Evidence from finger PPG on the claim that a phone's camera gives the breathing rate."""

from wearlab.kinds.respiration.findings import COLUMNS, ERROR
from wearlab.publish.claims import Claims, Evidence, ends
from wearlab.publish.sentences import StudyResults


def claims(study: StudyResults) -> Claims:
    for row in study.rows("errors", method="ridge"):
        text = study.say(f"The paper's ridge was {ERROR}", row)
        if "phone" not in str(row["device"]).casefold():
            text += study.say(" This is PPG from {sensor}, not a phone's camera.", row)
        intervals = {"breathing": ends(row, "mae_per_min")}
        on_finger = "finger" in str(row["site"]).casefold()
        ours = study.rows("errors", method="fusion", device=row["device"], site=row["site"])
        table = study.compare([row, *ours], COLUMNS)
        if ours:
            text += " Fusion, in the table, is ours."
        yield Evidence("phone_rates", text, row["subjects"], intervals, on_finger, (table,))
