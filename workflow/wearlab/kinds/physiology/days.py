"""Each calendar day's wear time, resting heart rate and night."""

import numpy as np
import pandas as pd

from wearlab.designs.rows import Row, commonest

STILL_MG = 40.0  # the usual limit of inactivity at the wrist
RESTING_QUANTILE, LEAST_RESTING_S = 0.1, 3600.0  # ours


def each_day(rows: pd.DataFrame) -> list[Row]:
    """``rows`` holds one sensor's measured periods."""
    days = []
    for _, own in rows.groupby("day"):
        day, night = (own[own.use == use].iloc[0] for use in ("day", "night"))
        of_night = {
            f"night_{stem}_{part}": night[f"{stem}_{part}"]
            for stem, unit in (("hr", "bpm"), ("rmssd", "ms"))
            for part in (unit, "coverage", "source", "reason")
        }
        hours = {"length_h": day.duration_s / 3600, "wear_h": day.worn_s / 3600}
        resting = _resting(own[own.use == "rest"], day.duration_s)
        days.append(day.to_dict() | hours | resting | of_night)
    return days


def _resting(periods: pd.DataFrame, day_s: float) -> Row:
    """A sensor without acceleration has all its periods count as still."""
    still = periods[periods.hr_bpm.notna() & ~(periods.movement_mg > STILL_MG)]
    enough = still.duration_s.sum() >= LEAST_RESTING_S
    return {
        "resting_hr_bpm": still.hr_bpm.quantile(RESTING_QUANTILE) if enough else np.nan,
        "resting_hr_coverage": (still.duration_s * still.hr_coverage).sum() / day_s,
        "resting_hr_source": commonest(still.hr_source) if enough else "",
        "resting_hr_reason": "" if enough else "under an hour of heart rate while still",
    }
