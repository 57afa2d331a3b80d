"""What the planner found."""

from wearlab.publish.sentences import Findings, StudyResults

KEY = ["routes"]
METHODS = {"planner": "Dijkstra's algorithm over each cell's eight neighbours, cutting no corner."}


def findings(study: StudyResults) -> Findings:
    sentence = (
        "On {map}, the planned route had the optimal length in {matched} of {problems:problem}."
    )
    if rows := study.rows("routes"):
        caveat = "That tests the planner alone: no robot made these maps, or drove on them."
        yield " ".join([*(study.say(sentence, row) for row in rows), caveat])
