"""Findings of a robot study, part by part."""

from wearlab.kinds.robot.errands import findings as errands
from wearlab.kinds.robot.logs import findings as logs
from wearlab.kinds.robot.routes import findings as routes
from wearlab.publish.sentences import Findings, StudyResults

_PARTS = [logs, routes, errands]

KEY = [name for part in _PARTS for name in part.KEY]


def _methods(study: StudyResults) -> dict[str, str]:
    """Of the parts that had something to do."""
    ran = [part for part in _PARTS if study.rows(part.KEY[0])]
    return {name: text for part in ran for name, text in part.METHODS.items()}


METHODS = _methods


def findings(study: StudyResults) -> Findings:
    for part in _PARTS:
        yield from part.findings(study)
