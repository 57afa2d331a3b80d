"""What simulated errands can say on Lee's claim. He gives no error for the robot's position."""

from wearlab.kinds.robot.errands.findings import ARRIVALS
from wearlab.publish.claims import Claims, Evidence
from wearlab.publish.sentences import StudyResults


def claims(study: StudyResults) -> Claims:
    if rows := study.rows("arrivals"):
        arrivals = " ".join(study.say(ARRIVALS, row) for row in rows)
        yield Evidence("robot_errand", f"{arrivals} No hardware was driven.", None, testable=False)
