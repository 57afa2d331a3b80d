"""A kind's tables and figures under the thesis's numbers, with those that only the thesis has."""

from dataclasses import replace
from glob import escape
from typing import Any

from wearlab.publish import interval_methods
from wearlab.publish.spec import FigureSpec, Spec, TableSpec

_SCREENING_TABLES = "wearlab.papers.scism2020.screening_tables"
_HEART_RATE_TABLES = "wearlab.papers.scism2020.heart_rate_tables"
_NUMBERS = {
    (FigureSpec, "error_rates"): 4,
    (FigureSpec, "roc"): 5,
    (FigureSpec, "selected_features"): 6,
    (TableSpec, "selected_features"): 1,
    (TableSpec, "missed_trials"): 7,
}
_AS_PUBLISHED = "wfpv_viterbi_replication"
_TABLE_6_METHODS = ("eemd_pca", "spectral_median", _AS_PUBLISHED)


def renumbered(spec: Spec) -> Spec:
    """Under the thesis's number, if the thesis has such a table or figure."""
    number = _NUMBERS.get((type(spec), spec.name))
    if number is None:
        return spec
    if isinstance(spec, TableSpec):
        name, title = f"table_{number}", f"Table {number}"
    else:
        name, title = f"figure_{number:02d}", f"Figure {number}"
    return replace(spec, name=name, caption=f"Thesis {title}. {spec.caption}")


def screening_outputs(settings: dict[str, Any], about_tests: str) -> list[Spec]:
    """Chapter 2's own. ``about_tests`` is what a caption says of the tests against chance."""
    spans_s = {name: p["span_s"] for name, p in settings["phases"].items() if "span_s" in p}
    scores = "subjects coverage accuracy sensitivity specificity auc"
    return [
        FigureSpec(
            "figure_02",
            "Thesis Figure 2. One subject's motion, with the phases.",
            "trace",
            "plots:trace",
            {"spans_s": spans_s},
        ),
        FigureSpec(
            "figure_03",
            "Thesis Figure 3. Training and testing in each fold. Dashed arrows carry"
            " what the training set taught; nothing flows back from the test subject.",
            "cohort",
            "flow_chart:cross_validation",
            {
                "selector": settings["selector"],
                "keep": sorted({model["keep"] for model in settings["models"].values()}),
                "classifier": settings["classifiers"][0],
                "folds": settings.get("folds"),
            },
        ),
        TableSpec(
            "table_2",
            "Thesis Table 2. The questionnaires at each cut-off.",
            "model_scores",
            f"questionnaire cutoff {scores} published_sensitivity",
            f"{_SCREENING_TABLES}:table_2",
            intervals=interval_methods.OF_CLASSIFIER,
        ),
        TableSpec(
            "table_3",
            f"Thesis Table 3. The models on subjects held out. {about_tests}",
            "model_scores",
            f"model {scores} p_corrected published_accuracy note",
            f"{_SCREENING_TABLES}:table_3",
            intervals=interval_methods.OF_CLASSIFIER,
        ),
        TableSpec(
            "table_4",
            "Thesis Table 4. Spearman correlations of selected features with the questionnaires"
            " where the raw p-value is under 0.05, beside Holm's correction over all features.",
            "correlations",
            "model tag questionnaire subjects rho p_value p_corrected note",
            f"{_SCREENING_TABLES}:table_4",
        ),
    ]


def heart_rate_figures(sites: list[str], about_dots: str) -> list[Spec]:
    """Figures 9 to 12. ``about_dots`` is what a caption says of how errors are drawn."""
    at_each_site = [
        FigureSpec(
            f"figure_{number:02d}",
            f"Thesis Figure {number}. Error of each method at the {site}, by activity."
            f" {about_dots}",
            "recording_scores",
            "plots.activities:at_site",
            {"site": site},
        )
        for number, site in enumerate(sites, 9)
    ]
    against_devices = FigureSpec(
        "figure_12",
        "Thesis Figure 12. The watch, our version of Pan-Tompkins on the ECG, and WFPV with"
        f" Viterbi decoding at the {sites[0]}: as published, which was the thesis's best, and our"
        f" version. {about_dots}",
        "recording_scores",
        "plots.activities:against_devices",
        {"methods": [_AS_PUBLISHED, "wfpv_viterbi"], "site": sites[0]},
    )
    return [*at_each_site, against_devices]


def table_6(sites: list[str], about_methods: str) -> TableSpec:
    """``about_methods`` is what a caption says of whose each method is."""
    site = escape(sites[0]).replace(" ", "?")  # as a pattern of `shown`
    at_site = " ".join(f"*{site}?{method}" for method in _TABLE_6_METHODS)
    return TableSpec(
        "table_6",
        "Thesis Table 6. Mean absolute error between trial means (bpm) of the thesis's methods at"
        f" the {sites[0]}, of the watch and of the ECG. The CSV has every method at every site."
        f" The total is the mean of the activity rows. {about_methods}",
        "recording_scores",
        f"activity {at_site} *?reported *?pan_tompkins",
        f"{_HEART_RATE_TABLES}:table_6",
        {"sites": sites},
    )


def with_published_gain(against_devices: TableSpec) -> TableSpec:
    return replace(
        against_devices,
        shown=f"{against_devices.shown} published_gain_pct",
        build=f"{_HEART_RATE_TABLES}:against_watch",
    )
