"""The fingertip cohort: small clips with a known pulse and known disturbances."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from wearlab.arrays import Floats
from wearlab.methods.camera.video import Frame
from wearlab.simulate.parts.cohort import TRUE_RATE, Row, Sheets, write_sheet, write_subjects
from wearlab.simulate.parts.video import write_video

_RATE_HZ, _BOUT_S, _SHAPE = 30, 10, (32, 24)
# Flicker changes the whole frame's light, sliding moves the finger, and shaking does both.
_BOUTS = ("still", "still", "still", "flicker", "sliding", "shaking")


def _write_subject(folder: Path, rng: np.random.Generator) -> Sheets:
    bouts = rng.permutation(_BOUTS)
    activity = np.repeat(bouts, _BOUT_S * _RATE_HZ)
    time_s = np.arange(len(activity)) / _RATE_HZ
    bpm = rng.uniform(55, 100) + 2 * np.sin(2 * np.pi * rng.uniform(0.2, 0.3) * time_s)
    write_video(folder / "clip.mp4", _render(rng, bpm, activity), _RATE_HZ)
    truth: list[Row] = [{"bpm": f"{mean:.2f}"} for mean in bpm.reshape(-1, _RATE_HZ).mean(1)]
    write_sheet(folder / "truth.csv", ("bpm",), truth)
    return {
        "recordings": [
            {"file": f"{folder.name}/clip.mp4", "device": "phone", "site": "finger"},
            {"file": f"{folder.name}/truth.csv", **TRUE_RATE, "rate_hz": 1},
        ],
        "trials": [
            {"activity": bout, "start": i * _BOUT_S, "end": (i + 1) * _BOUT_S}
            for i, bout in enumerate(bouts.tolist())
        ],
    }


def _render(rng: np.random.Generator, bpm: Floats, activity: np.ndarray) -> Iterator[Frame]:
    """A red glow that each beat dims by 1% and nudges by 0.5% of the frame."""
    phase = 2 * np.pi * np.cumsum(bpm / 60) / _RATE_HZ
    pulse = np.sin(phase) + 0.3 * np.sin(2 * phase + 1)
    gain = 1 - 0.01 * pulse + 0.05 * _wander(rng, np.isin(activity, ("flicker", "shaking")))
    moving = np.isin(activity, ("sliding", "shaking"))
    across, down = (0.005 * pulse + 0.03 * _wander(rng, moving) for _ in range(2))
    y, x = np.meshgrid(*(np.linspace(-0.5, 0.5, side) for side in _SHAPE), indexing="ij")
    colour = np.array([rng.uniform(170, 210), rng.uniform(10, 50), rng.uniform(10, 25)])
    for level, dx, dy in zip(gain, across, down, strict=True):
        glow = level * np.exp(-((x - dx) ** 2 + (y - dy) ** 2) / 0.7)
        light = glow[..., None] * colour + rng.normal(0, 1, (*_SHAPE, 3))
        yield light.round().clip(0, 255).astype(np.uint8)


def _wander(rng: np.random.Generator, active: np.ndarray) -> Floats:
    """Noise of unit size below about 4 Hz where ``active``, and zero elsewhere."""
    kernel = np.hanning(9)
    noise = rng.normal(size=len(active)) * active
    return np.convolve(noise, kernel / np.linalg.norm(kernel), "same")


write_cohort = partial(write_subjects, _write_subject)
