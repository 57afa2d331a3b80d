"""Public recordings with known steps or bed times, for tests and benchmarks."""

import numpy as np
import pandas as pd

from wearlab.arrays import GRAVITY

WISDM_HZ, BANGLE_HZ = 20, 12.5
WALKING = "A"
HANDS_ONLY = "FGHIJKLQR"  # typing, brushing teeth, eating, drinking, writing and clapping


def wisdm(file):
    """One person's acceleration in each activity, on an even grid."""
    rows = pd.read_csv(file, names=["id", "activity", "ns", "x", "y", "z"], comment=";")
    for activity, own in rows.groupby("activity"):
        own = own.drop_duplicates("ns").sort_values("ns")
        time_s = (own.ns - own.ns.iloc[0]).to_numpy() / 1e9
        grid_s = np.arange(0, min(time_s[-1], 200), 1 / WISDM_HZ)
        yield activity, np.column_stack([np.interp(grid_s, time_s, own[axis]) for axis in "xyz"])


def bangle(file):
    """The steps that a log's name states, and its acceleration."""
    rows = pd.read_csv(file, header=None, dtype=str, on_bad_lines="skip")
    counts = rows.apply(pd.to_numeric, errors="coerce").dropna().to_numpy()[:, 1:4]
    return int(file.name.replace(".", "_").split("_")[0]), counts / 8192 * GRAVITY


def mmash_night(folder):
    """The counts of each second on axis 1, and the seconds at which he went to bed and got up."""
    rows = pd.read_csv(folder / "Actigraph.csv", usecols=["Axis1", "time"])
    clock_s = pd.to_timedelta(rows.time).dt.total_seconds().to_numpy()
    time_s = np.append(0, np.cumsum(np.diff(clock_s) % 86_400)).astype(int)
    counts = np.full(time_s[-1] + 1, np.nan)
    counts[time_s] = rows.Axis1
    sleep = pd.read_csv(folder / "sleep.csv")
    if sleep.empty:
        return counts, None
    times = sleep["In Bed Time"].iloc[0], sleep["Out Bed Time"].iloc[-1]
    into_s, out_s = (pd.Timedelta(f"{each}:00").seconds for each in times)
    first_s = (into_s - clock_s[0]) % 86_400
    return counts, [first_s, first_s + (out_s - into_s) % 86_400]
