"""The exercise protocol of Scism (2020, section 3.2.2) and the movement of one body through it."""

from dataclasses import dataclass

import numpy as np

from wearlab.arrays import Floats

GRID_HZ = 250.0
MARGIN_S = 40.0  # before the first trial and after the last, while sensors are switched on and off


@dataclass(frozen=True)
class Activity:
    """A cycle is one repetition, or one stride of two steps."""

    name: str
    effort: float  # share of the heart-rate reserve that it would reach if kept up
    cycles_per_min: float = 0.0
    trunk_g: float = 0.0  # amplitudes of the strongest harmonic
    arm_g: float = 0.0
    leg_g: float = 0.0
    arm_strain: float = 0.0  # 0 to 1: how much it bends or shakes the wrist
    duration_s: float = 60.0
    repetitions: int = 0  # where given, these set the duration
    gait: bool = False
    tilt_deg: tuple[float, float, float] = (0.0, 0.0, 0.0)  # of trunk, forearm and shank


ACTIVITIES = (
    Activity("Standing Calibration", 0.06),
    Activity("Squats", 0.40, 25, 0.20, 0.25, 0.10, 0.4, repetitions=5, tilt_deg=(20, 70, 15)),
    Activity("Calf raises", 0.22, 45, 0.12, 0.12, 0.14, 0.1, repetitions=10),
    Activity("Push ups", 0.55, 35, 0.25, 0.10, 0.05, 1.0, repetitions=10, tilt_deg=(80, 15, 80)),
    Activity("Jumping jacks", 0.65, 60, 1.00, 1.80, 1.30, 0.9, duration_s=30.0, gait=True),
    Activity("Slow walk", 0.20, 46, 0.12, 0.10, 0.30, 0.1, gait=True),
    Activity("Comfortable walk", 0.28, 54, 0.22, 0.18, 0.50, 0.15, gait=True),
    Activity("Fast walk", 0.43, 62, 0.35, 0.30, 0.75, 0.3, gait=True),
    Activity("Slow run", 0.65, 77, 0.85, 0.80, 1.20, 0.45, gait=True, tilt_deg=(5, 80, 0)),
    Activity("Comfortable run", 0.77, 81, 0.95, 1.00, 1.50, 0.5, gait=True, tilt_deg=(6, 80, 0)),
    Activity("Fast run", 0.92, 86, 1.05, 1.30, 1.90, 0.6, gait=True, tilt_deg=(8, 80, 0)),
    Activity("Sitting", 0.0, duration_s=90.0, tilt_deg=(-12, 75, 15)),
)

# Rows are the sideways, lengthwise and forward axes; columns are harmonics 1-8 of the cycle. The
# trunk bounces with each step and sways with each stride; an arm swings once a stride; a heel
# strike puts high harmonics into the shank.
_TRUNK = np.array(
    [
        [0.25, 0.03, 0.15, 0.02, 0.06, 0.0, 0.02, 0.0],
        [0.05, 1.0, 0.04, 0.30, 0.02, 0.12, 0.0, 0.05],
        [0.04, 0.50, 0.03, 0.20, 0.02, 0.08, 0.0, 0.03],
    ]
)
_ARM = np.array(
    [
        [0.35, 0.20, 0.10, 0.05, 0.02, 0.02, 0.0, 0.0],
        [0.40, 1.0, 0.12, 0.20, 0.04, 0.06, 0.0, 0.02],
        [0.90, 0.40, 0.15, 0.10, 0.03, 0.03, 0.0, 0.0],
    ]
)
_LEG = np.array(
    [
        [0.20, 0.20, 0.20, 0.15, 0.12, 0.10, 0.08, 0.05],
        [0.50, 0.90, 0.45, 0.35, 0.25, 0.20, 0.15, 0.10],
        [1.0, 0.70, 0.60, 0.40, 0.30, 0.20, 0.15, 0.10],
    ]
)
_REPETITION = np.outer([0.15, 1.0, 0.4], [1.0, 0.4, 0.15, 0.05, 0.0, 0.0, 0.0, 0.0])
_SEGMENTS = {"chest": 0, "sacrum": 0, "forearm": 1, "shank": 2}


@dataclass(frozen=True)
class Bout:
    activity: Activity
    start_s: float
    end_s: float
    cycle_hz: float


@dataclass(frozen=True)
class Movement:
    """Acceleration by site on a grid of true time, in g: gravity and the rest, each (n, 3)."""

    time_s: Floats
    gravity_g: dict[str, Floats]
    dynamic_g: dict[str, Floats]


def wander(rng: np.random.Generator, time_s: Floats, scale_s: float) -> Floats:
    """Smooth noise of about unit spread that forgets its past after ``scale_s``."""
    position = (time_s - time_s[0]) / scale_s
    knot = position.astype(np.int64)
    levels = rng.normal(0.0, 1.15, knot[-1] + 2)
    share = position - knot
    return levels[knot] + np.diff(levels)[knot] * share * share * (3 - 2 * share)


def plateau(time_s: Floats, start_s: float, end_s: float, ramp_s: float) -> Floats:
    """Zero outside the span and one inside it, with a ramp at each end."""
    return np.clip(np.minimum(time_s - start_s, end_s - time_s) / ramp_s, 0.0, 1.0)


def schedule(rng: np.random.Generator) -> list[Bout]:
    """The twelve trials at one person's own pace, with a rest after each."""
    bouts = []
    start_s = MARGIN_S
    gait_pace = rng.uniform(0.94, 1.06)
    for activity in ACTIVITIES:
        pace = gait_pace * rng.uniform(0.98, 1.02) if activity.gait else rng.uniform(0.85, 1.15)
        cycle_hz = activity.cycles_per_min * pace / 60
        length_s = activity.repetitions / cycle_hz if activity.repetitions else activity.duration_s
        bouts.append(Bout(activity, start_s, start_s + length_s, cycle_hz))
        start_s += length_s + rng.uniform(10.0, 22.0) + 15.0 * activity.effort
    return bouts


def move(rng: np.random.Generator, bouts: list[Bout]) -> Movement:
    time_s = np.arange(0.0, bouts[-1].end_s + MARGIN_S, 1 / GRID_HZ)
    dynamic_g = _shuffling(rng, time_s, bouts)
    for bout in bouts:
        if bout.cycle_hz:
            span = slice(*np.searchsorted(time_s, [bout.start_s, bout.end_s]))
            harmonics = _harmonics(rng, time_s[span], bout)
            impact_lags = rng.uniform(-np.pi, np.pi, (3, 8))
            for site, values in dynamic_g.items():
                weights = _weights(rng, bout.activity, site, impact_lags)
                values[span] += np.einsum("nh,ah->na", harmonics, weights).real
    gravity_g = {site: _gravity(rng, time_s, bouts, site) for site in _SEGMENTS}
    return Movement(time_s, gravity_g, dynamic_g)


def _harmonics(rng: np.random.Generator, time_s: Floats, bout: Bout) -> np.ndarray:
    """The cycle's harmonics, (n, 8). Every site shares each step's timing and force."""
    cycle_hz = bout.cycle_hz * (
        1 + 0.015 * wander(rng, time_s, 15.0) + 0.02 * wander(rng, time_s, 1.0)
    )
    force = plateau(time_s, bout.start_s, bout.end_s, 1.0) * (1 + 0.1 * wander(rng, time_s, 0.6))
    turn = np.exp(2j * np.pi * np.cumsum(cycle_hz) / GRID_HZ)
    return force[:, None] * np.cumprod(np.repeat(turn[:, None], 8, axis=1), axis=1)


def _weights(rng: np.random.Generator, activity: Activity, site: str, lags: Floats) -> np.ndarray:
    segment = _SEGMENTS[site]
    shape = (_TRUNK, _ARM, _LEG)[segment] if activity.gait else _REPETITION
    amplitude_g = (activity.trunk_g, activity.arm_g, activity.leg_g)[segment]
    # A limb's joints delay each harmonic more than the spine does.
    own_lags = rng.normal(0.0, 0.6 if segment else 0.15, shape.shape)
    spread = rng.lognormal(0.0, 0.15, shape.shape)
    return amplitude_g * shape * spread * np.exp(1j * (lags + own_lags))


def _shuffling(rng: np.random.Generator, time_s: Floats, bouts: list[Bout]) -> dict[str, Floats]:
    """Postural sway throughout, and a few irregular steps to the next station in each rest."""
    level_g = np.full(time_s.size, 0.004)
    for bout in bouts:
        start_s = bout.start_s - rng.uniform(6.0, 9.0)
        level_g += 0.08 * plateau(time_s, start_s, start_s + rng.uniform(2.0, 5.0), 0.7)
    shared = np.column_stack([wander(rng, time_s, 0.2) for _ in range(3)])
    moved = {}
    for site, segment in _SEGMENTS.items():
        own = wander(rng, time_s, 0.25)[:, None] * rng.normal(0.0, 0.7 if segment else 0.2, 3)
        moved[site] = level_g[:, None] * (shared + own)
    return moved


def _gravity(rng: np.random.Generator, time_s: Floats, bouts: list[Bout], site: str) -> Floats:
    knots_s = [t for b in bouts for t in (b.start_s - 3, b.start_s, b.end_s, b.end_s + 3)]
    tilts = [k * b.activity.tilt_deg[_SEGMENTS[site]] for b in bouts for k in (0, 1, 1, 0)]
    mounting_pitch, roll = rng.normal(0.0, 0.12, 2)
    pitch = np.radians(np.interp(time_s, knots_s, tilts)) + mounting_pitch
    sideways = np.full(time_s.size, np.sin(roll))
    return np.column_stack([sideways, np.cos(roll) * np.cos(pitch), np.cos(roll) * np.sin(pitch)])
