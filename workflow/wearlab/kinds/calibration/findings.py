"""How often each test of a screening model fires on pure noise."""

from wearlab.publish.claims import Claims, Evidence
from wearlab.publish.sentences import Sentences, StudyResults

_TESTS = {"thesis": "the thesis's test", "exact": "the exact permutation test"}


def findings(study: StudyResults) -> Sentences:
    for test, name in _TESTS.items():
        if rows := study.rows("calibration", measure="false_positives", test=test):
            rates = "; ".join(
                f"{row['rate']:.1%} of {row['cohorts']} cohorts of {row['subjects']} subjects"
                for row in rows
            )
            yield f"On pure noise, {name} gave p < 0.05 in {rates}."


def claims(study: StudyResults) -> Claims:
    if found := " ".join(findings(study)):
        yield Evidence("chance_test", found, None, testable=False)
