"""The face cohort: short clips of a drawn face whose skin carries a known pulse."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from wearlab.arrays import Floats
from wearlab.methods.camera.video import Frame
from wearlab.simulate.parts.cohort import TRUE_RATE, Sheets, write_numbers, write_subjects
from wearlab.simulate.parts.video import write_video

RATE_HZ = 15
# The skin's colour, and the share of the pulse that comes through its pigment.
TONES = {
    "light": ((215, 170, 148), 1.0),
    "medium": ((165, 115, 85), 0.7),
    "dark": ((92, 60, 45), 0.4),
}
# How far the head sways, in pixels, and the share by which the light changes.
CONDITIONS = {"still": (0.5, 0.0), "movement and changing light": (7.0, 0.1)}
_LENGTH_S, _HEIGHT, _WIDTH = 24, 96, 112
_PULSE = 0.006 * np.array([0.43, 1.0, 0.69])  # blood absorbs green most
_NOISE = 2.0  # of 255


def _write_subject(folder: Path, rng: np.random.Generator) -> Sheets:
    """The number in an ID picks the tone and the condition, so S01 to S06 hold every pairing."""
    number = int("".join(filter(str.isdecimal, folder.name)) or 1) - 1
    tone, condition = list(TONES)[number % 3], list(CONDITIONS)[number // 3 % 2]
    time_s = np.arange(_LENGTH_S * RATE_HZ) / RATE_HZ
    bpm = rng.uniform(58, 105) + 4 * np.sin(time_s / 5 + rng.uniform(0, 2 * np.pi))
    write_video(folder / "face.mp4", render(rng, bpm, tone, condition), RATE_HZ)
    write_numbers(folder / "truth.csv", "time_s+bpm", np.column_stack([time_s, bpm]))
    times = {"time_column": "time_s", "time_unit": "s"}
    return {
        "recordings": [
            {"file": f"{folder.name}/face.mp4", "device": "camera", "site": "face", "kind": "ppg"},
            {"file": f"{folder.name}/truth.csv", **TRUE_RATE, **times},
        ],
        "subjects": [{"skin_tone": tone}],
        "trials": [{"activity": condition, "start": 0, "end": _LENGTH_S}],
    }


def render(rng: np.random.Generator, bpm: Floats, tone: str, condition: str) -> Iterator[Frame]:
    """A frame for each value of ``bpm``, at ``RATE_HZ``."""
    (colour, share), (sway_px, light_share) = TONES[tone], CONDITIONS[condition]
    skin, rest = _portrait(np.array(colour))
    beat = 2 * np.pi * np.cumsum(bpm / 60) / RATE_HZ
    blood = share * (np.sin(beat) + 0.3 * np.sin(2 * beat + 1))
    down, across, white, warmth = (_wander(rng, len(bpm)) for _ in range(4))
    for n in range(len(bpm)):
        scene = skin * (1 - _PULSE * blood[n]) + rest
        scene = _shifted(_shifted(scene, sway_px * down[n] / 2, 0), sway_px * across[n], 1)
        light = 1 + light_share * (white[n] + 0.1 * warmth[n] * np.array([1, 0, -1]))
        noise = _NOISE * rng.standard_normal(scene.shape, np.float32)
        yield np.clip(scene * light + noise + 0.5, 0, 255).astype(np.uint8)


def _portrait(colour: Floats) -> tuple[Floats, Floats]:
    """The light from the skin, and that from everything else."""
    y, x = np.mgrid[:_HEIGHT, :_WIDTH]
    y, x = (y - _HEIGHT / 2) / 28, (x - _WIDTH / 2) / 28

    def spot(down: float, out: float, height: float, width: float, edge: int = 1) -> Floats:
        """An oval, mirrored about the nose."""
        distance = ((y - down) / height) ** 2 + ((np.abs(x) - out) / width) ** 2
        return np.asarray(np.exp(-(distance**edge)))[..., None]

    head, hair = spot(0.05, 0, 1.25, 0.95, 8), spot(-0.25, 0, 1.2, 1.05, 8)
    shade = (
        1
        - 0.2 * (x**2)[..., None]
        - 0.35 * spot(-0.25, 0.38, 0.2, 0.28)  # eye sockets
        - 0.15 * spot(0.1, 0.17, 0.25, 0.07)  # sides of the nose
        - 0.45 * spot(0.32, 0.08, 0.06, 0.12)  # nostrils
        + 0.06 * spot(0.15, 0.45, 0.2, 0.2)  # cheeks
    )
    skin, rest = head * shade * colour, (1 - head) * (hair * 30 + (1 - hair) * [105, 120, 135])
    for feature, paint in (
        (0.8 * spot(-0.45, 0.4, 0.06, 0.25, 2), 0.2 * colour),  # brows
        (spot(-0.23, 0.38, 0.07, 0.14, 2), np.array([25, 22, 22])),  # eyes
        (spot(0.63, 0, 0.08, 0.33, 2), colour * [0.65, 0.4, 0.45]),  # lips
    ):
        skin, rest = skin * (1 - feature), rest * (1 - feature) + feature * paint
    return skin, rest


def _wander(rng: np.random.Generator, count: int) -> Floats:
    """Mostly slow, with a little at the rates of a pulse. It stays within -1 and 1."""
    rates_hz = rng.uniform([0.05, 0.2, 0.7], [0.2, 0.7, 2.0])
    phases = 2 * np.pi * (np.arange(count)[:, None] / RATE_HZ * rates_hz + rng.random(3))
    return np.asarray(np.sin(phases) @ [0.6, 0.3, 0.1])


def _shifted(image: Floats, pixels: float, axis: int) -> Floats:
    whole, part = int(pixels // 1), pixels % 1
    return (1 - part) * np.roll(image, whole, axis) + part * np.roll(image, whole + 1, axis)


write_cohort = partial(write_subjects, _write_subject)
