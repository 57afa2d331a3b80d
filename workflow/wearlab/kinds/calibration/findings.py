"""How often each test of a screening model fires on pure noise."""

from wearlab.publish.sentences import Sentences, StudyResults

_TESTS = {"thesis": "the thesis's test", "exact": "the exact permutation test"}


def findings(study: StudyResults) -> Sentences:
    for test, name in _TESTS.items():
        for row in study.rows("calibration", measure="false_positives", test=test):
            yield study.say(
                "On pure noise, {name} gave p < 0.05 in {rate:.0%} of {cohorts:cohort} of"
                " {subjects:subject} (95% interval {rate_low:.0%} to {rate_high:.0%}).",
                row | {"name": name},
            )
