"""Tables and figures of a physiology study."""

from wearlab.kinds import Settings
from wearlab.publish import interval_methods
from wearlab.publish.spec import FigureSpec, Spec, TableSpec

_TESTS = (
    "Each subject counts once. A skewed measure differs by the ratio of its geometric means, in"
    " percent. Holm's p is corrected over the table."
)
_LOGS = ", on the log scale where the unit is %"
_TESTED = "device site contrast quantity difference difference_low difference_high p_value p_holm"
_MOST_MEASURES = 5  # in a printed table


def outputs(settings: Settings) -> list[Spec]:
    chosen = {"columns": settings["measures"]}
    values = " ".join(settings["measures"][:_MOST_MEASURES])
    between_groups = TableSpec(
        "group_contrasts",
        "Each group less the other, in a phase and in the change between phases, by Welch's t"
        f" test. The CSV's effect size is Hedges' g. {_TESTS}",
        "group_contrasts",
        f"{_TESTED} n note",
        "views:group_contrasts",
        intervals=f"{interval_methods.WELCH_T}{_LOGS}",
    )
    return [
        TableSpec(
            "measures",
            "Each subject's measures in each trial, or each day and night. The CSV has every"
            " measure, with its coverage, its source and the reason for a missing value, and the"
            " subjects sheet.",
            "trial_measures subject_sheet",
            f"subject session trial device site {values}",
            "views:with_sheet",
            has_sheet_columns=True,
        ),
        TableSpec(
            "dictionary",
            "The columns of the tables of measures, epochs and days.",
            "subject_sheet",
            build="views:dictionary",
            has_sheet_columns=True,
        ),
        TableSpec(
            "phases",
            "Medians and quartiles over subjects. The CSV counts the trials with a value.",
            "phase_summaries",
            "device site measure activity subjects coverage median lower_quartile upper_quartile",
        ),
        FigureSpec(
            "phases",
            "Each person's change across phases. A thin line is one subject, and the thick one"
            " joins the medians. Under each phase is its number of subjects.",
            "subject_phases phase_summaries",
            "plots:phases",
            chosen,
        ),
        TableSpec(
            "contrasts",
            "Each phase less the other, by a paired t test. The CSV adds the change in"
            " movement, and an effect size: the mean difference over its SD, as Hedges corrects it."
            f" {_TESTS}",
            "contrasts",
            f"{_TESTED} n note",
            "views:contrasts",
            intervals=f"{interval_methods.PAIRED_T}{_LOGS}",
        ),
        *([between_groups] if settings["groups"] else []),
        FigureSpec(
            "timeline",
            "What was kept of each recording. Each moment has the state that fills most of it.",
            "kept trial_measures",
            "plots:timeline",
        ),
        TableSpec(
            "epochs",
            f"The same measures in epochs of {settings['epoch_s']:g} s.",
            "epoch_measures",
            f"subject session trial device site start_s {values}",
        ),
        TableSpec(
            "days",
            "Each calendar day of the sessions without trials, with the night that ends in it.",
            "day_measures",
            "subject session device site day wear_h resting_hr_bpm night_hr_bpm night_rmssd_ms"
            " night_rmssd_coverage",
        ),
    ]
