"""Evidence from finger PPG on the claim that a phone's camera gives the breathing rate."""

from wearlab.kinds.respiration.findings import COLUMNS, ERROR
from wearlab.publish.claims import Claims, Evidence, ends
from wearlab.publish.sentences import StudyResults


def claims(study: StudyResults) -> Claims:
    for row in study.rows("errors", method="ridge"):
        text = study.say(f"The paper's ridge was {ERROR}", row)
        is_phone = "phone" in str(row["device"]).casefold()
        if not is_phone:
            text += study.say(" This is PPG from {sensor}, not a phone's camera.", row)
        intervals = {"breathing": ends(row, "mae_per_min")}
        on_finger = "finger" in str(row["site"]).casefold()
        ours = study.rows("errors", method="fusion", device=row["device"], site=row["site"])
        table = study.compare([row, *ours], COLUMNS)
        if ours:
            text += " Fusion, in the table, is ours."
        stands_in = not (is_phone and on_finger)
        yield Evidence(
            "phone_rates", text, row["subjects"], intervals, tables=(table,), stands_in=stands_in
        )
