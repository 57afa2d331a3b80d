"""How often each test of a screening model fires on pure noise."""

from collections.abc import Iterator

from wearlab.publish.sentences import StudyResults

_TESTS = {"thesis": "the thesis's test", "exact": "the exact permutation test"}


def findings(study: StudyResults) -> Iterator[str]:
    for test, name in _TESTS.items():
        if rows := study.rows("calibration", measure="false_positives", test=test):
            rates = "; ".join(
                f"{row['rate']:.1%} of {row['cohorts']} cohorts of {row['subjects']} subjects"
                for row in rows
            )
            yield f"On pure noise, {name} gave p < 0.05 in {rates}."


def claims(study: StudyResults) -> Iterator[tuple[str, str]]:
    if sentences := list(findings(study)):
        yield "chance_test", " ".join(sentences)
