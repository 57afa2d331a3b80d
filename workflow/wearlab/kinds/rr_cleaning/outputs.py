"""Tables and figures of a study that cleans a wearable's intervals."""

from wearlab.kinds import Settings
from wearlab.publish import interval_methods
from wearlab.publish.spec import FigureSpec, Spec, TableSpec


def outputs(settings: Settings) -> list[Spec]:
    return [
        TableSpec(
            "agreement",
            "Lin's concordance with the ECG's intervals and the errors of RMSSD and high-frequency"
            " power, as means over windows. R² is that of concordance on movement.",
            "rr_scores",
            "device site method subjects coverage edited_pct concordance rmssd_mae_ms"
            " hf_mae_ms2 r2 note",
            intervals=interval_methods.OF_MEAN,
        ),
        FigureSpec(
            "agreement",
            "Each method beside doing nothing: means over n windows, with absolute errors."
            " Smoothing can raise concordance and spoil RMSSD.",
            "rr_scores",
            "plots:agreement",
        ),
        FigureSpec(
            "movement",
            "Each window's concordance against RMS acceleration, with the least-squares line.",
            "rr_hrv rr_scores",
            "plots:movement",
        ),
        TableSpec(
            "hrv",
            "Heart-rate variability in each window, after each method.",
            "rr_hrv",
            "subject device trial start_s method coverage rmssd_ms ecg_rmssd_ms reason",
        ),
    ]
