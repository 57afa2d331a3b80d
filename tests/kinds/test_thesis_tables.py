"""The thesis's own Table 6, fed through our tables, must give its totals and its 26%."""

import numpy as np
import pandas as pd
import pytest

from wearlab.kinds.heart_rate.comparisons import against_devices
from wearlab.kinds.heart_rate.views import missed_trials
from wearlab.papers.scism2020.heart_rate_tables import against_watch, table_6

NAN = np.nan
FOREARM = [3.3, 4.2, 5.2, 7.0, 4.3, 7.9, 5.3, 6.1, 9.2, 5.3, 5.6, 11.4]
WATCH = [6.3, NAN, 39.7, NAN, 7.6, 6.3, 2.5, 4.6, 2.2, NAN, 2.1, 4.5]


def recordings(method="wfpv_viterbi_replication"):
    series = {(method, "patch", "forearm"): FOREARM, ("reported", "watch", "wrist"): WATCH}
    return pd.DataFrame(
        {"method": method, "device": device, "site": site, "subject": "a", "session": "1"}
        | {"trial": f"{n:02d}", "activity": f"activity {n}", "trial_error_bpm": error}
        | {"mae_bpm": error, "windows": 10, "answered": 0 if np.isnan(error) else 10}
        for (method, device, site), errors in series.items()
        for n, error in enumerate(errors)
    )


def test_totals_and_missed_trials():
    table = table_6(recordings(), ["forearm"]).set_index("activity")
    assert list(table.loc["Total"]) == pytest.approx([6.2, 8.4], abs=0.05)
    assert list(table.loc["Trials (n)"]) == [12, 9]
    assert missed_trials(recordings()).missed_trials.sum() == 3


def test_the_published_gain_stands_only_beside_the_published_method():
    both = pd.concat([recordings(), recordings("wfpv_viterbi").query("method != 'reported'")])
    gains = against_watch(against_devices(both, lambda *pair: True)).set_index("method")
    assert gains.published_gain_pct.dropna().to_dict() == {"wfpv_viterbi_replication": 26.1}


def test_the_gain_rests_on_one_activity():
    row = against_watch(against_devices(recordings(), lambda *pair: True)).iloc[0]
    assert row.total_gain_pct == pytest.approx(26.1, abs=0.2)
    others = recordings().query("activity != 'activity 2'")
    fair = against_devices(others, lambda *pair: True).iloc[0]
    assert (fair.recordings, fair.error_bpm, fair.other_error_bpm) == pytest.approx(
        (8, 6.6, 4.5), abs=0.05
    )
