"""Victoria Park: a vehicle among trees that have no identity, with GPS."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from wearlab.cohort import Attribute, Item, Signal, Trial
from wearlab.datasets._source import Source
from wearlab.stream import timed

IN_VIEW = True
_SCANS = "VictoriaParkSinSincronizar.mat"
SOURCE = Source(
    title="Victoria Park",
    publisher="Australian Centre for Field Robotics",
    citation="Guivant, Nebot. Optimization of the simultaneous localization and map-building"
    " algorithm for real-time implementation. IEEE Transactions on Robotics and Automation 17(3)"
    " (2001)",
    references="guivant2001",
    terms="No licence is stated.",
    extent="The whole drive, from a third party's copy. Its trees were detected in the laser's"
    " scans by someone unrecorded.",
    repository="XiaoLiSean/fastSLAM",
    commit="f41c3ad3acf768c27b70fc9d754b5fab4ec0b404",
    path=lambda name: f"{'data' if name == _SCANS else 'util_vp'}/{name}",
    sums=Path(__file__).with_suffix(".sha256"),
)
WHEELBASE_M, ENCODER_OFFSET_M = 2.83, 0.76  # the set's info.txt, as is the laser's place
VEHICLE = {  # as keywords of `wearlab.slam`
    "particles": "10",
    "sensor_offset_m": "3.78 0.5",  # the GPS follows this point too, to judge by the fit
    "range_model": "distance",
    "odometry_bias": "0 1 0",
    "motion_noise": "0.1 0.01 0.05",
    "sighting_noise": "0.3 0.02 0.03",
}


def subjects() -> dict[str, list[str]]:
    return {"vehicle": ["aa3_dr.mat", _SCANS, "aa3_gpsx.mat"]}


def load(folder: Path, subject: str) -> Iterator[Item]:
    from scipy.io import loadmat

    wheels, laser, gps = (loadmat(folder / name) for name in subjects()[subject])
    time_s, curvature = wheels["time"].ravel() / 1000, np.tan(wheels["steering"]) / WHEELBASE_M
    speed_m_s = wheels["speed"] / (1 - curvature * ENCODER_OFFSET_M)  # of the rear axle's middle
    rates = np.column_stack([speed_m_s.ravel(), (speed_m_s * curvature).ravel()])
    odometry = timed("odometry", time_s, rates, ("speed_m_s", "turn_rad_s"))
    yield Signal("1", "wheels", "vehicle", odometry)

    scans = [scan.reshape(3, -1)[:2].T for scan in laser["zt"].ravel()]
    seen_s = laser["TLsr"].ravel().repeat([len(scan) for scan in scans])
    trees = np.vstack(scans) - [0, np.pi / 2]  # the laser's bearings start at its right
    yield Signal(
        "1", "laser", "vehicle", timed("sightings", seen_s, trees, ("range_m", "bearing_rad"))
    )

    fixes = np.column_stack([gps["Lo_m"].ravel(), gps["La_m"].ravel()])
    reference = timed("pose", gps["timeGps"] / 1000, fixes, ("x_m", "y_m"))
    yield Signal("1", "gps", "vehicle", reference, "reference")
    yield Trial("1", "drive", "drive", time_s[0], time_s[-1])
    yield from (Attribute(*setting) for setting in VEHICLE.items())
