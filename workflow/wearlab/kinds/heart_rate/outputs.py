"""Tables and figures of a heart-rate study."""

from dataclasses import replace

from wearlab.kinds import Settings
from wearlab.metrics import AGREEMENT, ERRORS, Metric, defined
from wearlab.papers.scism2020.numbered import (
    heart_rate_figures,
    renumbered,
    table_6,
    with_published_gain,
)
from wearlab.publish import interval_methods
from wearlab.publish.spec import FigureSpec, Spec, TableSpec

_HELD = "Each recording weighs the same, and a declined window keeps the last estimate."
_INTERVALS = "Intervals are 95%, across subjects, and are not given for fewer than five."
_TESTED = (
    "Each subject counts once. Only comparisons named in advance have a paired t test, and Holm's"
    " p is corrected over those. The CSV has each side's coverage."
)
_DIFFERENCE = "difference_bpm difference_low difference_high p_value p_holm"
_FLOOR = "Errors under 0.1 bpm are drawn at 0.1, and fewer than four trials as dots."
_WHOSE = (
    "Methods named replication are as published; any other built-in method is ours, or our version"
    " of a paper's."
)
_FAIR = (
    "PPG methods against the rates that a device reports, on the trials that both have. Error is"
    " that between trial means, in which errors of opposite sign cancel; in MAE they do not. The"
    " CSV tests the difference in error. Total gain is the thesis's measure: each side's mean error"
    f" over whichever activities it has. {_WHOSE}"
)
_BESIDE_DEVICE = "method device site other subjects coverage other_coverage"
_ONLY_IN_CSV = (
    "mae_answered_bpm",
    "trial_error_bpm",
    "within_5_bpm",
    "rmse_bpm",
    "rmse_answered_bpm",
    "mape_pct",
    "ccc",
)
_OF_PPG_METHODS = ("spectrogram", "quality", "quality_calibration", "site_differences")
_AGAINST_DEVICES = TableSpec(
    "against_devices",
    _FAIR,
    "against_devices",
    f"{_BESIDE_DEVICE} mae_bpm other_mae_bpm error_bpm other_error_bpm",
    "views:against_devices",
    intervals=interval_methods.PAIRED_T,
)
_MISSED_TRIALS = TableSpec(
    "missed_trials",
    "Trials in which a device reported no rate.",
    "recording_scores",
    build="views:missed_trials",
)
_ERROR_BY_ACTIVITY = FigureSpec(
    "error_by_activity",
    f"Mean absolute error over each trial's windows, by activity. {_FLOOR} More than eight series"
    " are shown as a table of the means over trials.",
    "recording_scores",
    "plots.activities:every_series",
)


def outputs(settings: Settings) -> list[Spec]:
    specs = [*_scores(), *_quality(), *_validation(), _ERROR_BY_ACTIVITY]
    if sites := settings.get("thesis_sites"):
        specs = [*_as_thesis(sites), *specs]
    else:
        specs += [_AGAINST_DEVICES, _MISSED_TRIALS]
    if settings.get("methods") == [] and not settings["extra_methods"]:
        return [spec for spec in specs if spec.name not in _OF_PPG_METHODS]
    return specs


def _as_thesis(sites: list[str]) -> list[Spec]:
    cancels = (
        "As in the thesis, the error is that of a trial's mean rate, so errors of opposite sign"
        " cancel: the figure error_by_activity has the mean absolute error."
    )
    totals = f"{_BESIDE_DEVICE} error_bpm other_error_bpm total_gain_pct"
    return [
        *heart_rate_figures(sites, f"{cancels} {_FLOOR}"),
        table_6(sites, _WHOSE),
        renumbered(_MISSED_TRIALS),
        with_published_gain(replace(_AGAINST_DEVICES, shown=totals)),
    ]


def _validation() -> list[Spec]:
    """What a device-validation paper needs."""
    errors = "subjects coverage mae_bpm"
    return [
        _by("activity", f"method device site activity {errors}"),
        _by("group", f"by group method device site {errors}"),
        TableSpec("attrition", "How much each stage kept.", "attrition"),
        TableSpec(
            "clocks",
            "What was added to each sensor's times, and on what evidence.",
            "clocks",
            "subject session device site status evidence offset_s drift_ppm",
            "views:clocks",
        ),
    ]


def _quality() -> list[Spec]:
    meaning = "Only spectral_hmm's quality is meant as a probability; the others only rank windows."
    return [
        FigureSpec(
            "quality",
            "Left: mean stated quality against the share of windows within 5 bpm, in bins of"
            f" quality; a probability would lie on the diagonal. {meaning} Right: error over the"
            " windows that are kept as those of lowest quality are dropped. Points of fewer than 20"
            " windows are left out, and errors under 0.1 bpm are drawn at 0.1. n counts windows.",
            "quality_curves",
            "plots.quality:quality",
        ),
        TableSpec(
            "quality_calibration",
            "Expected calibration error over answered windows: the mean gap, in bins of quality,"
            f" between stated quality and the share within 5 bpm. {meaning}",
            "quality_curves set_scores",
            "method device site windows coverage mean_quality calibration_error_pct",
            "quality:reliability",
        ),
    ]


def _by(what: str, shown: str, reads: str = "group_scores") -> TableSpec:
    each = "column of the subject sheet" if what == "group" else what
    caption = f"Scores by {each}. {defined(shown)}"
    name, view = f"scores_by_{what}", f"views:by_{what}"
    intervals = interval_methods.OF_SCORES if what in ("activity", "group") else ""
    return TableSpec(
        name, caption, reads, shown, view, has_sheet_columns=what == "group", intervals=intervals
    )


def _printed(metrics: list[Metric]) -> list[Metric]:
    return [metric for metric in metrics if metric.name not in _ONLY_IN_CSV]


def _scores() -> list[Spec]:
    first, *others = [metric for metric in _printed(ERRORS) if metric.table == "scores"]
    errors = " ".join(["coverage", *first.columns, *(metric.name for metric in others)])
    agreeing = [metric for metric in ERRORS if metric.table == "agreement"] + AGREEMENT
    agreement = " ".join(["coverage", *(metric.name for metric in _printed(agreeing))])
    few = "coverage mae_bpm bias_bpm"
    return [
        TableSpec(
            "scores",
            f"Errors of each method. {_HELD} {defined(errors)} {_INTERVALS} {_WHOSE}",
            "set_scores",
            f"method device site subjects {errors}",
            intervals=interval_methods.OF_SCORES,
        ),
        TableSpec(
            "agreement",
            f"Agreement with the reference. {_HELD} Bias, limits and Lin's concordance (in the"
            f" CSV) are over answered windows. {defined(agreement)}",
            "set_scores",
            f"method device site subjects {agreement}",
            "views:agreement",
            intervals=interval_methods.OF_SCORES,
        ),
        TableSpec(
            "paired_differences",
            "MAE of one method less that of another, on the recordings that both answered."
            f" {_TESTED}",
            "pairs",
            f"device site method other subjects {_DIFFERENCE}",
            intervals=interval_methods.PAIRED_T,
        ),
        TableSpec(
            "site_differences",
            f"MAE at one site less that at another, in the trials that both answered. {_TESTED}",
            "site_pairs",
            f"method site other_site subjects {_DIFFERENCE}",
            intervals=interval_methods.PAIRED_T,
        ),
        _by("subject", f"method device site subject recordings {few}"),
        _by(
            "recording",
            "method device site subject session trial windows coverage mae_bpm",
            "recording_scores",
        ),
        FigureSpec(
            "error_by_method",
            f"Error of each recording (dots), and their mean with its interval"
            f" ({interval_methods.OF_ERROR}). {_INTERVALS}",
            "recording_scores set_scores",
            "plots.errors:error_by_method",
        ),
        FigureSpec(
            "bland_altman",
            "Estimate less reference against their mean, over answered windows, with the bias"
            " (solid) and the 95% limits of agreement for repeated measures (dashed). Each panel"
            " has its own vertical scale, and is headed by its bias (limits) in bpm and its number"
            " of windows (coverage). Over 1,000 windows are drawn as a density.",
            "density set_scores",
            "plots.errors:bland_altman",
        ),
        FigureSpec(
            "spectrogram",
            "Each method's estimate and the reference over the PPG's spectrogram"
            " (darker is stronger), on the easiest,"
            " middle and hardest recording by the methods' median error.",
            "example_spectra example_tracks",
            "plots.errors:spectrogram",
        ),
    ]
