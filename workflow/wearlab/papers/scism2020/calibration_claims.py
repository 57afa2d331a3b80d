"""Evidence from simulated noise on the thesis's test against chance."""

from wearlab.kinds.calibration.findings import findings
from wearlab.publish.claims import Claims, Evidence
from wearlab.publish.sentences import StudyResults


def claims(study: StudyResults) -> Claims:
    if found := " ".join(findings(study)):
        why = (
            "A valid test does so in 5%. Noise is a fair check of a statistical test, but these"
            " cohorts are simulated, and simulated data gives no verdict here."
        )
        yield Evidence("chance_test", f"{found} {why}", None, testable=False)
