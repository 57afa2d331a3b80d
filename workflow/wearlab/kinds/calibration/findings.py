"""How often each test of a screening model fires on pure noise."""

from wearlab.publish.claims import Claims, Evidence
from wearlab.publish.sentences import Sentences, StudyResults

PAPER = "Scism 2020"
_TESTS = {"thesis": "the thesis's test", "exact": "the exact permutation test"}


def findings(study: StudyResults) -> Sentences:
    for test, name in _TESTS.items():
        for row in study.rows("calibration", measure="false_positives", test=test):
            yield study.say(
                "On pure noise, {name} gave p < 0.05 in {rate:.0%} of {cohorts:cohort} of"
                " {subjects:subject} (95% interval {rate_low:.0%} to {rate_high:.0%}).",
                row | {"name": name},
            )


def claims(study: StudyResults) -> Claims:
    if found := " ".join(findings(study)):
        why = (
            "A valid test does so in 5%. Noise is a fair check of a statistical test, but these"
            " cohorts are simulated, and simulated data gives no verdict here."
        )
        yield Evidence("chance_test", f"{found} {why}", None, testable=False)
