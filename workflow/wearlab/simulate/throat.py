"""The throat cohort: drawings of an open mouth. Constants are plausible, and fitted to nothing."""

from functools import partial
from pathlib import Path

import numpy as np

from wearlab.arrays import Bools, Floats
from wearlab.methods.camera.photo import needed
from wearlab.methods.camera.throat import to_linear, to_srgb
from wearlab.simulate.parts.cohort import Sheets, write_subjects

_PHOTOGRAPHS, _ROWS, _COLUMNS = 2, 96, 128
# Reflectance in linear red, green and blue.
_MUCOSA, _TEETH, _EXUDATE = (0.52, 0.17, 0.16), (0.76, 0.73, 0.66), (0.62, 0.56, 0.42)
_BLOOD_ABSORBANCE = np.array([0.1, 0.55, 0.45])


def _write_subject(folder: Path, rng: np.random.Generator) -> Sheets:
    pillow = needed("PIL.Image", "simulating photographs needs Pillow")
    ill = bool(rng.random() < 0.5)
    # The groups overlap: some healthy throats are red, and some infected ones are not.
    redness = rng.normal(0.7 * ill, 0.3)
    spots = int(rng.integers(3, 9)) if ill and rng.random() < 0.5 else 0
    mucosa = np.array(_MUCOSA) * rng.lognormal(0, 0.05, 3)
    for number in range(1, _PHOTOGRAPHS + 1):
        rgb = _photographed(rng, mouth(rng, mucosa, redness, spots))
        picture = pillow.fromarray(np.round(255 * rgb).astype(np.uint8))
        picture.save(folder / f"{number}.jpg", quality=90)
    return {
        "recordings": [{"file": folder.name, "site": "throat"}],
        "subjects": [{"diagnosis": "yes" if ill else "no"}],
    }


def mouth(rng: np.random.Generator, mucosa: Floats, redness: float, spots: int) -> Floats:
    """Reflectance: palate and tonsils about a dark pharynx, under a row of teeth."""
    down, across = np.mgrid[-1 : 1 : _ROWS * 1j, -1 : 1 : _COLUMNS * 1j] / rng.uniform(0.9, 1.1)
    down, across = down + rng.normal(0, 0.03), across + rng.normal(0, 0.03)

    def oval(x: float, y: float, width: float, height: float) -> Bools:
        return np.hypot((across - x) / width, (down - y) / height) < 1

    inflamed = redness * np.exp(-(across**2 + down**2) / 0.8)
    scene = mucosa * np.exp(-inflamed[..., None] * _BLOOD_ABSORBANCE)
    scene[oval(0, 0.1, 0.25, 0.3) & ~oval(0, -0.15, 0.07, 0.22)] *= 0.08
    for _ in range(spots):
        x, y = rng.choice([-1, 1]) * rng.uniform(0.3, 0.45), rng.uniform(-0.1, 0.3)
        scene[oval(x, y, 0.03, 0.04)] = _EXUDATE
    scene[~oval(0, 0, 1.1, 1.1)] = to_linear(np.array([0.7, 0.5, 0.42])) * rng.uniform(0.3, 1)
    for x in np.linspace(-0.45, 0.45, 4):
        scene[oval(x, -0.85, 0.14, 0.16)] = _TEETH
    return scene


def _photographed(rng: np.random.Generator, scene: Floats) -> Floats:
    """Under a warm or cool light of any strength, brighter on one side, with sensor noise."""
    light = rng.uniform(0.4, 1) * np.exp(rng.uniform(-0.25, 0.25) * np.array([1, 0, -1]))
    slant = 1 + rng.uniform(-0.15, 0.15) * np.linspace(-1, 1, _COLUMNS)[:, None]
    return to_srgb(scene * light * slant + rng.normal(0, 0.004, scene.shape))


write_cohort = partial(write_subjects, _write_subject)
