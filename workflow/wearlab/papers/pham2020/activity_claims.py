"""Evidence on the claim that acceleration tells levels of activity apart."""

from wearlab.kinds.activity.findings import HELD_OUT, accuracy_sentences, accuracy_tables
from wearlab.papers.pham2020.published import NOT_COMPARABLE, is_arm
from wearlab.publish.claims import Claims, Evidence, less, spanning
from wearlab.publish.sentences import StudyResults


def claims(study: StudyResults) -> Claims:
    svm, guess = (
        study.rows("accuracy", method=method, protocol=HELD_OUT)
        for method in ("svm", "majority class")
    )
    gain = spanning(less(row, other, "accuracy") for row, other in zip(svm, guess, strict=True))
    # With one subject nobody can be held out, and only the paper's split counts any.
    n = max((row["subjects"] for row in study.rows("accuracy")), default=0)
    overlap = ["The two intervals overlap."] if gain[0] <= 0 <= gain[1] else []
    text = " ".join([*accuracy_sentences(study), *overlap, NOT_COMPARABLE])
    on_arm = all(is_arm(row["site"]) for row in study.rows("accuracy"))
    yield Evidence(
        "activity_level",
        text,
        n,
        {"over_majority": gain},
        tables=accuracy_tables(study),
        stands_in=not on_arm,
    )
