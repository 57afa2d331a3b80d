"""One errand. The methods get commands and sensor readings; only the scoring reads the truth."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from wearlab.arrays import Complexes
from wearlab.designs.rows import Row
from wearlab.errors import InputError
from wearlab.estimators import fft_peak
from wearlab.kinds.robot import errands
from wearlab.methods.camera.face import skin_colours
from wearlab.methods.camera.face_tracker import detect
from wearlab.methods.camera.skin_pulse import band_limited, pos
from wearlab.methods.camera.video import Frame
from wearlab.methods.heart_rate.run import track
from wearlab.methods.robot.grid import Grid
from wearlab.methods.robot.navigation import Localiser, Pursuit
from wearlab.methods.robot.route import Planner
from wearlab.simulate import face
from wearlab.simulate.parts.robot import FOCAL_PX, STEP_M, STEP_RAD, Body

_LEAST_M = 3.0  # from the start to the person, as the crow flies
_DRAWS = 1000
_ARMS_LENGTH_M = 0.8  # the goal is on the route to the person, this far from them
_PATIENCE, _SPARE_STEPS = 3, 60  # times the steps that the route needs, and so many more
_TURNS = 18  # on the spot, to make a circle
_CLIP_S = 8.0  # one window, as in the other studies


class Errand(NamedTuple):
    route: Complexes
    heading_rad: float  # at the start
    person: complex
    seed: int


def draw_errand(planner: Planner, seed: int) -> Errand:
    """The start and the person are anywhere in the largest region that the robot can reach."""
    rng = np.random.default_rng([seed, 0])
    places = planner.places[planner.regions == np.bincount(planner.regions, minlength=1).argmax()]
    for start, person in rng.choice(places, (_DRAWS, 2)) if len(places) else ():
        if abs(person - start) >= _LEAST_M:
            route = planner.route(start, person).points
            goal = np.flatnonzero(abs(route - person) >= _ARMS_LENGTH_M)[-1]
            return Errand(route[: goal + 1], rng.uniform(-np.pi, np.pi), person, seed)
    cause = f"its map has no room to drive {_LEAST_M:g} m"
    raise InputError(cause, "Check its resolution and thresholds.")


def run(grid: Grid, errand: Errand, method: str) -> tuple[Row, Complexes, Complexes]:
    """How it ended, the true path, and where the robot believes that it saw walls."""
    start = errand.route[0], errand.heading_rad
    body = Body(grid.free, grid.cell_m, start, errand.person, errand.seed)
    localiser = Localiser(grid, *start, seed=errand.seed + 2**32)  # not the body's random numbers
    along_m = np.cumsum(abs(np.diff(errand.route, prepend=start[0])))
    steps = _PATIENCE * math.ceil(along_m[-1] / STEP_M) + _SPARE_STEPS
    pursuit = Pursuit(errand.route, STEP_M, STEP_RAD)
    path, walls, failure = _drive(body, localiser, pursuit, method, steps)
    labels, mapped = localiser.landmarks
    misplaced_m = abs(mapped - body.landmarks[labels])
    miss_m = abs(body.place - errand.route[-1])
    failure = failure or "stopped_elsewhere" * int(miss_m > errands.ARRIVED_M)
    row = {
        "route_m": along_m[-1],
        "reached_m": along_m[abs(errand.route - body.place).argmin()],
        "from_goal_m": miss_m,
        "pose_error_m": abs(localiser.pose[0] - body.place),
        "landmarks": len(labels),
        "landmark_rmse_m": np.sqrt(np.mean(misplaced_m**2)) if len(labels) else math.nan,
        "arrived": not failure,
        "outcome": failure,
        "skin_tone": "",
        "bpm": math.nan,
        "reference_bpm": math.nan,
    }
    return row if failure else row | _visit(body, localiser, errand), path, walls


def _drive(
    body: Body, localiser: Localiser, pursuit: Pursuit, method: str, steps: int
) -> tuple[Complexes, Complexes, str]:
    path, walls, failure = [body.place], [np.empty(0, complex)], "out_of_time"
    for _ in range(steps):
        if method != errands.DEAD_RECKONING:
            localiser.see_landmarks(*body.sightings())
        if method == errands.FLOOR_PLAN:
            range_m, bearing_rad = body.depths()
            localiser.see_walls(range_m, bearing_rad)
        place, heading_rad = localiser.pose
        if method == errands.FLOOR_PLAN:
            walls.append(place + range_m * np.exp(1j * (heading_rad + bearing_rad)))
        if (command := pursuit.step(place, heading_rad)) is None:
            failure = ""
            break
        body.drive(*command)
        localiser.move(*command)
        path.append(body.place)
        if body.collided:
            failure = "collided"
            break
    return np.array(path), np.concatenate(walls), failure


def _visit(body: Body, localiser: Localiser, errand: Errand) -> Row:
    """Find the face and read its pulse. The person sits still, and the tones take turns."""
    rng, tone = np.random.default_rng([errand.seed, 1]), list(face.TONES)[errand.seed % 3]
    bpm = np.full(round(_CLIP_S * face.RATE_HZ) + 1, rng.uniform(58, 105))
    portraits = list(face.render(rng, bpm, tone, "still"))
    place, heading_rad = localiser.pose
    body.drive(0, float(np.angle((errand.person - place) * np.exp(-1j * heading_rad))))
    row = {"skin_tone": tone, "reference_bpm": bpm[0]}
    if not _find_face(body, portraits):
        return row | {"outcome": "no_face"}
    found = _pulse_bpm(body.film(portraits))
    off = "no_pulse" if np.isnan(found) else "wrong_pulse"
    is_right = abs(found - bpm[0]) <= errands.RIGHT_BPM
    return row | {"bpm": found, "outcome": "pulse_read" if is_right else off}


def _find_face(body: Body, portraits: list[Frame]) -> bool:
    """Turn on the spot until the detector sees a face, and then turn to it."""
    for portrait in portraits[:_TURNS]:
        (frame,) = body.film([portrait])
        if boxes := detect(frame[..., 1] / 255.0):
            box = max(boxes, key=lambda box: box.side)
            left_px = (frame.shape[1] - box.side) / 2 - box.left
            body.drive(0, math.atan(left_px / FOCAL_PX))
            return True
        body.drive(0, 2 * math.pi / _TURNS)
    return False


def _pulse_bpm(frames: Iterable[Frame]) -> float:
    """As from a clip of a face, but no frame is written or kept. NaN if it is declined."""
    timed = ((n / face.RATE_HZ, frame) for n, frame in enumerate(frames))
    time_s, colours, pixels, _ = skin_colours(timed)
    if np.isnan(pulse := pos(time_s, colours, pixels)).all():
        return math.nan
    pulse = band_limited(time_s, pulse)
    return float(track(fft_peak, pulse, face.RATE_HZ, _CLIP_S, _CLIP_S).bpm.iloc[0])
