"""FastSLAM's arithmetic for each particle, compiled.

A pose is (x, y, heading). A particle's map has a row for each landmark, with the columns below.
A scan has a row for each sighting: range, bearing, their variances, the landmark's label, and
whether its error has heavy tails.
"""

import math

from wearlab.arrays import Floats, Ints
from wearlab.signal.compiled import entry, kernel

X, Y, XX, XY, YY, SUPPORT, LABEL = range(7)  # mean; covariance; sightings for, less those against
BY_RANGE = 3  # a row of `work`, whose first three hold the pose's covariance
BY_BEARING = 4  # the next row
HEAVY = 5  # column of a scan
UNKNOWN = -1  # as a label, and as a row of the map
DEGREES_OF_FREEDOM = 4.0  # of the Student's t that a sighting's error follows
NEW_BEYOND = 25.0  # squared Mahalanobis distance at which a sighting is of another landmark
MISREAD_BEYOND = 100.0  # and at which its label is disbelieved


@entry
def accumulate(motion: Floats, steps: Floats, noise: Floats) -> None:
    """Add steps of (metres, radians) to ``motion``: a change of pose above its covariance."""
    for i in range(len(steps)):
        metres, radians = steps[i, 0], steps[i, 1]
        cos, sin = math.cos(motion[0, 2] + radians / 2), math.sin(motion[0, 2] + radians / 2)
        dx, dy = metres * cos, metres * sin
        for j in range(3):
            motion[1, j] -= dy * motion[3, j]
            motion[2, j] += dx * motion[3, j]
        for j in range(1, 4):
            motion[j, 0] -= dy * motion[j, 2]
            motion[j, 1] += dx * motion[j, 2]
        slip_m2 = noise[0] ** 2 * abs(metres)
        motion[1, 0] += slip_m2
        motion[2, 1] += slip_m2
        motion[3, 2] += noise[1] ** 2 * abs(metres) + noise[2] ** 2 * abs(radians)
        motion[0, 0] += dx
        motion[0, 1] += dy
        motion[0, 2] += radians


@entry
def update(
    poses: Floats,
    maps: Floats,
    sizes: Ints,
    log_weights: Floats,
    motion: Floats,
    scan: Floats,
    offset_m: Floats,
    draws: Floats,
    matches: Ints,
    work: Floats,
) -> None:
    """Draw each pose given the motion and the scan, weigh it, and correct its map."""
    for p in range(len(poses)):
        pose, landmarks, matched = poses[p], maps[p], matches[p]
        _predict(pose, motion, work)
        for i in range(len(scan)):
            row = _associate(pose, landmarks, sizes[p], scan[i], offset_m, matched, i, work)
            matched[i], distance2, spread = row, NEW_BEYOND, 4 * scan[i, 2] * scan[i, 3]
            if row != UNKNOWN:
                distance2, spread = _compare(pose, landmarks[row], scan[i], offset_m, work)
                if _believed(distance2, scan[i]):
                    _correct_pose(pose, work)
            surprise = distance2
            if scan[i, HEAVY]:
                surprise = math.log1p(min(distance2, MISREAD_BEYOND) / DEGREES_OF_FREEDOM)
                surprise *= DEGREES_OF_FREEDOM + 2
            log_weights[p] -= (math.log(spread) + surprise) / 2
        _draw(pose, draws[p], work)
        for i in range(len(scan)):
            if matched[i] == UNKNOWN:
                matched[i] = sizes[p]
                sizes[p] += 1
            _correct_landmark(pose, landmarks[matched[i]], scan[i], offset_m, work)


@kernel()
def _believed(distance2: float, sighting: Floats) -> bool:
    return distance2 < MISREAD_BEYOND or sighting[HEAVY] == 0


@kernel()
def _predict(pose: Floats, motion: Floats, work: Floats) -> None:
    cos, sin = math.cos(pose[2]), math.sin(pose[2])
    pose[0] += cos * motion[0, 0] - sin * motion[0, 1]
    pose[1] += sin * motion[0, 0] + cos * motion[0, 1]
    pose[2] += motion[0, 2]
    for j in range(3):
        work[0, j] = cos * motion[1, j] - sin * motion[2, j]
        work[1, j] = sin * motion[1, j] + cos * motion[2, j]
        work[2, j] = motion[3, j]
    for j in range(3):
        x, y = work[j, 0], work[j, 1]
        work[j, 0], work[j, 1] = cos * x - sin * y, sin * x + cos * y


@kernel()
def _associate(
    pose: Floats,
    landmarks: Floats,
    size: int,
    sighting: Floats,
    offset_m: Floats,
    matched: Ints,
    earlier: int,
    work: Floats,
) -> int:
    """Return the row with the sighting's label, or else the likeliest that the scan left free."""
    labelled = sighting[4] != UNKNOWN
    for row in range(size if labelled else 0):
        if landmarks[row, LABEL] == sighting[4]:
            return row
    x, y = _located(pose, sighting, offset_m)
    lever_m2 = (x - pose[0]) ** 2 + (y - pose[1]) ** 2
    bound_m2 = sighting[2] + sighting[0] ** 2 * sighting[3]
    bound_m2 += 2 * (work[0, 0] + work[1, 1] + lever_m2 * work[2, 2])
    best, least = UNKNOWN, math.inf
    for row in range(size):
        apart_m2 = (landmarks[row, X] - x) ** 2 + (landmarks[row, Y] - y) ** 2
        if apart_m2 > NEW_BEYOND * (bound_m2 + landmarks[row, XX] + landmarks[row, YY]):
            continue
        free = not (labelled and landmarks[row, LABEL] != UNKNOWN)
        for i in range(earlier):
            free = free and matched[i] != row
        if free:
            distance2, spread = _compare(pose, landmarks[row], sighting, offset_m, work)
            if distance2 < NEW_BEYOND and distance2 + math.log(spread) < least:
                best, least = row, distance2 + math.log(spread)
    return best


@kernel()
def _located(pose: Floats, sighting: Floats, offset_m: Floats) -> tuple[float, float]:
    ahead = offset_m[0] + sighting[0] * math.cos(sighting[1])
    left = offset_m[1] + sighting[0] * math.sin(sighting[1])
    cos, sin = math.cos(pose[2]), math.sin(pose[2])
    return pose[0] + cos * ahead - sin * left, pose[1] + sin * ahead + cos * left


@kernel()
def _compare(
    pose: Floats, landmark: Floats, sighting: Floats, offset_m: Floats, work: Floats
) -> tuple[float, float]:
    """Return the innovation's squared Mahalanobis distance, and its covariance's determinant.

    It leaves in ``work`` the whitened innovation, and its covariance with pose and landmark.
    """
    cos, sin = math.cos(pose[2]), math.sin(pose[2])
    arm_x, arm_y = cos * offset_m[0] - sin * offset_m[1], sin * offset_m[0] + cos * offset_m[1]
    dx, dy = landmark[X] - pose[0] - arm_x, landmark[Y] - pose[1] - arm_y
    range_m = max(math.sqrt(dx * dx + dy * dy), 1e-6)
    error_m, error_rad = sighting[0] - range_m, sighting[1] + pose[2] - math.atan2(dy, dx)
    error_rad -= math.tau * math.floor(error_rad / math.tau + 0.5)

    # The slopes of range (r) and bearing (b) with the landmark's place and with the heading (h).
    rx, ry, bx, by = dx / range_m, dy / range_m, -dy / range_m**2, dx / range_m**2
    rh, bh = rx * arm_y - ry * arm_x, bx * arm_y - by * arm_x - 1
    for j in range(3):
        work[BY_RANGE, j] = rh * work[j, 2] - rx * work[j, 0] - ry * work[j, 1]
        work[BY_BEARING, j] = bh * work[j, 2] - bx * work[j, 0] - by * work[j, 1]
    for j in range(2):
        work[BY_RANGE, 3 + j] = rx * landmark[XX + j] + ry * landmark[XY + j]
        work[BY_BEARING, 3 + j] = bx * landmark[XX + j] + by * landmark[XY + j]
    r, b = work[BY_RANGE], work[BY_BEARING]
    rr = rx * (r[3] - r[0]) + ry * (r[4] - r[1]) + rh * r[2] + sighting[2]
    rb = bx * (r[3] - r[0]) + by * (r[4] - r[1]) + bh * r[2]
    bb = bx * (b[3] - b[0]) + by * (b[4] - b[1]) + bh * b[2] + sighting[3]
    spread = rr * bb - rb * rb
    distance2 = (bb * error_m**2 - 2 * rb * error_m * error_rad + rr * error_rad**2) / spread

    # Under Student's t, a surprising sighting is a noisier one.
    extra = sighting[HEAVY] * max(distance2 - 2, 0.0) / (DEGREES_OF_FREEDOM + 2)
    rr, bb = rr + extra * sighting[2], bb + extra * sighting[3]
    r[5], b[5] = error_m, error_rad
    per_m, per_rad = 1 / math.sqrt(rr), 1 / math.sqrt(bb - rb * rb / rr)
    for j in range(6):
        r[j], b[j] = r[j] * per_m, (b[j] - r[j] * rb / rr) * per_rad
    return distance2, spread


@kernel()
def _correct_pose(pose: Floats, work: Floats) -> None:
    r, b = work[BY_RANGE], work[BY_BEARING]
    for j in range(3):
        pose[j] += r[j] * r[5] + b[j] * b[5]
        for k in range(3):
            work[j, k] -= r[j] * r[k] + b[j] * b[k]


@kernel()
def _draw(pose: Floats, normal: Floats, work: Floats) -> None:
    """One coordinate at a time, each given those before it, until no uncertainty is left."""
    for j in range(3):
        if work[j, j] > 1e-14:
            for k in range(j, 3):
                pose[k] += work[j, k] / math.sqrt(work[j, j]) * normal[j]
                for m in range(j + 1, 3 if k > j else 0):
                    work[k, m] -= work[j, k] * work[j, m] / work[j, j]
        for k in range(3):
            work[j, k] = work[k, j] = 0.0


@kernel()
def _correct_landmark(
    pose: Floats, landmark: Floats, sighting: Floats, offset_m: Floats, work: Floats
) -> None:
    """One that has been contradicted as often as seen starts afresh, as a new one does."""
    if landmark[SUPPORT] == 0:
        cos, sin = math.cos(pose[2] + sighting[1]), math.sin(pose[2] + sighting[1])
        along_m2, across_m2 = sighting[2], sighting[0] ** 2 * sighting[3]
        landmark[X], landmark[Y] = _located(pose, sighting, offset_m)
        landmark[XX] = along_m2 * cos * cos + across_m2 * sin * sin
        landmark[XY] = (along_m2 - across_m2) * cos * sin
        landmark[YY] = along_m2 * sin * sin + across_m2 * cos * cos
        landmark[LABEL] = sighting[4]
    elif _believed(_compare(pose, landmark, sighting, offset_m, work)[0], sighting):
        r, b = work[BY_RANGE], work[BY_BEARING]
        landmark[X] += r[3] * r[5] + b[3] * b[5]
        landmark[Y] += r[4] * r[5] + b[4] * b[5]
        landmark[XX] -= r[3] * r[3] + b[3] * b[3]
        landmark[XY] -= r[3] * r[4] + b[3] * b[4]
        landmark[YY] -= r[4] * r[4] + b[4] * b[4]
        landmark[LABEL] = max(landmark[LABEL], sighting[4])
    else:
        landmark[SUPPORT] -= 1
        return
    landmark[SUPPORT] += 1
