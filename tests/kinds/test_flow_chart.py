import pandas as pd

from wearlab.kinds.screening.flow_chart import cross_validation


def test_the_chart_follows_the_cohort_and_the_settings():
    cohort = pd.DataFrame({"label": [True] * 14 + [False] * 34, "group": ""})

    def words(*settings):
        figure = cross_validation(cohort, *settings, None)
        return " ".join(text.get_text() for text in figure.axes[0].texts)

    thesis = words("davies_bouldin", [10, 13], "tree")
    for part in ("47 subjects", "14 of them", "48 times", "10 or 13", "Davies", "decision tree"):
        assert part in thesis
    other = words("none", [10], "svm")
    assert "SVM" in other and "Keep" not in other
