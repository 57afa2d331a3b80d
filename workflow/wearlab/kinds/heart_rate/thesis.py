"""Tables in the form of the thesis's chapter 3."""

import pandas as pd

from wearlab.kinds.heart_rate.tables import SERIES
from wearlab.kinds.heart_rate.views import against_devices

# The thesis's gains over the Apple Watch with WFPV and Viterbi decoding, in percent.
_PUBLISHED_GAIN = {"forearm": 26.1, "shank": 18.3, "sacrum": 21.0}


def table_6(recordings: pd.DataFrame, sites: list[str]) -> pd.DataFrame:
    """Activities by methods. As in the thesis, the total is the mean of the activity rows."""
    activities = recordings.sort_values("trial", kind="stable").activity.unique()
    place = {site: index for index, site in enumerate(sites)}
    ordered = recordings.sort_values("site", key=lambda site: site.map(place), kind="stable")
    ppg = ordered[~ordered.method.isin(["pan_tompkins", "reported"])]
    by_site = len(ppg[["device", "site"]].drop_duplicates()) == ppg.site.nunique()
    columns = {}
    for (method, device, site), own in ordered.groupby(SERIES, sort=False):
        errors = own.groupby("activity").trial_error_bpm.mean().reindex(activities)
        sensor = device if method in ("pan_tompkins", "reported") else site
        sensor = sensor if by_site and f"{sensor} {method}" not in columns else f"{device} {site}"
        extent = [own.trial_error_bpm.count(), 100 * own.answered.sum() / own.windows.sum()]
        columns[f"{sensor} {method}"] = [*errors, errors.mean(), *extent]
    rows = [*activities, "Total", "Trials (n)", "Coverage (%)"]
    return pd.DataFrame({"activity": rows} | columns)


def table_7(recordings: pd.DataFrame) -> pd.DataFrame:
    """Trials without any reading, for each device that reports its own rates."""
    reported = recordings[recordings.method == "reported"].sort_values("trial", kind="stable")
    counts = reported.assign(missed=reported.answered == 0).groupby(
        ["device", "activity"], sort=False
    )
    table = counts.missed.agg(missed_trials="sum", trials="size").reset_index()
    return table.sort_values("device", kind="stable")


def against_watch(table: pd.DataFrame) -> pd.DataFrame:
    published = table.site.map(_PUBLISHED_GAIN).where(table.method == "wfpv_viterbi_replication")
    return against_devices(table).assign(published_gain_pct=published.astype(float))
