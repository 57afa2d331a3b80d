"""Tables and figures of a heart-rate study."""

from typing import Any

from wearlab.outputs.spec import FigureSpec, Spec, TableSpec

_PLOTS = "wearlab.plots.heart_rate"
_VIEWS = "wearlab.studies.heart_rate.views"
_HELD = "A declined window keeps the last estimate; coverage is the share answered."
_INTERVALS = "Intervals are 95%, from resampling subjects, and are not given for fewer than five."


def outputs(settings: dict[str, Any]) -> list[Spec]:
    return [
        TableSpec(
            "scores",
            f"Mean absolute error (MAE) of each method, as the mean over recordings. {_HELD}"
            f" Trial error compares each trial's mean rate. {_INTERVALS}",
            "set_scores",
            "method device site subjects recordings missed_recordings coverage mae_bpm mae_low"
            " mae_high mae_answered_bpm trial_error_bpm within_5_bpm",
        ),
        TableSpec(
            "agreement",
            "Agreement with the reference. Bias, limits of agreement for repeated measures and"
            " Lin's concordance are over answered windows.",
            "set_scores",
            "method device site subjects windows coverage rmse_bpm mape_pct bias_bpm loa_lower_bpm"
            " loa_upper_bpm ccc",
            f"{_VIEWS}:agreement",
        ),
        TableSpec(
            "paired_differences",
            "MAE of one method less that of another, on the recordings that both answered."
            " Intervals (Bonferroni) and sign-flip p-values (Holm) allow for the number of pairs.",
            "pairs",
            "site method other subjects recordings coverage other_coverage difference_bpm"
            " difference_low difference_high p_holm",
        ),
        TableSpec(
            "scores_by_subject",
            "Scores of each subject.",
            "group_scores",
            "subject method device site recordings coverage mae_bpm rmse_bpm bias_bpm within_5_bpm",
            f"{_VIEWS}:by_subject",
        ),
        TableSpec(
            "scores_by_recording",
            "Scores of each recording.",
            "recording_scores",
            "subject session trial method site windows coverage mae_bpm rmse_bpm bias_bpm",
            f"{_VIEWS}:by_recording",
        ),
        FigureSpec(
            "error_by_method",
            f"Error of each recording (dots), and their mean with its interval. {_INTERVALS}",
            "recording_scores set_scores",
            f"{_PLOTS}:error_by_method",
        ),
        FigureSpec(
            "bland_altman",
            "Estimate less reference against their mean, over answered windows, with the bias"
            " (solid) and the 95% limits of agreement for repeated measures (dashed).",
            "density set_scores",
            f"{_PLOTS}:bland_altman",
        ),
        FigureSpec(
            "spectrogram",
            "Each method's estimate and the reference over the PPG's spectrogram, on the easiest,"
            " middle and hardest recording by the methods' median error.",
            "example_spectra example_tracks",
            f"{_PLOTS}:spectrogram",
        ),
    ]
