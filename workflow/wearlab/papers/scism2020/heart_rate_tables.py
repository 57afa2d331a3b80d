"""Tables in the form of the thesis's chapter 3."""

import pandas as pd

from wearlab.kinds.heart_rate.tables import SERIES
from wearlab.kinds.heart_rate.views import against_devices
from wearlab.papers.scism2020.published import GAIN_OVER_WATCH_PCT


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


def against_watch(table: pd.DataFrame) -> pd.DataFrame:
    gains = table.site.map(GAIN_OVER_WATCH_PCT)
    published = gains.where(table.method == "wfpv_viterbi_replication")
    return against_devices(table).assign(published_gain_pct=published.astype(float))
