"""Evidence on Chong's claim that a photograph detects strep throat."""

from wearlab.designs.classification.chance import balanced_accuracy_ends
from wearlab.kinds.throat.findings import findings
from wearlab.kinds.throat.outputs import BY_EYE, PUBLISHED
from wearlab.publish.claims import Claims, Evidence
from wearlab.publish.sentences import StudyResults


def claims(study: StudyResults) -> Claims:
    for svm in study.rows("models", model=PUBLISHED):
        balanced = study.say(
            "Chong's features had a balanced accuracy of {balanced_accuracy}"
            "{balanced_accuracy_interval}. The published 95.6% is not reproduced here, and this is"
            " no diagnosis.",
            svm,
        )
        measured = " ".join([*findings(study), balanced])
        intervals = {"balanced_accuracy": balanced_accuracy_ends(svm)}
        stands_in = BY_EYE in study.datasets
        yield Evidence("throat", measured, svm["subjects"], intervals, stands_in=stands_in)
