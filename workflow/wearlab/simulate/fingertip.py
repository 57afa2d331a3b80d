"""The fingertip cohort: small clips with a known pulse and known disturbances."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from wearlab.arrays import Floats
from wearlab.camera.video import Frame
from wearlab.simulate.cohort import Row, check_cohort, subject_rng, write_sheet
from wearlab.simulate.video import write_video

_RATE_HZ, _BOUT_S, _SHAPE = 30, 10, (32, 24)
# Flicker changes the whole frame's light, sliding moves the finger, and shaking does both.
_BOUTS = ("still", "still", "still", "flicker", "sliding", "shaking")
_COLUMNS = ("subject", "file", "device", "site", "role", "kind", "columns", "unit", "rate_hz")


def write_cohort(folder: Path, subjects: list[str], seed: int) -> None:
    """Write each subject's clip.mp4 and truth.csv, with recordings.csv and trials.csv.

    A subject's files depend only on the seed and the subject's ID.
    """
    check_cohort(subjects, seed)
    folder.mkdir(parents=True, exist_ok=True)
    recordings: list[Row] = []
    trials: list[Row] = []
    for subject in subjects:
        (folder / subject).mkdir(exist_ok=True)
        rng = subject_rng(seed, subject)
        bouts = rng.permutation(_BOUTS)
        activity = np.repeat(bouts, _BOUT_S * _RATE_HZ)
        time_s = np.arange(len(activity)) / _RATE_HZ
        bpm = rng.uniform(55, 100) + 2 * np.sin(2 * np.pi * rng.uniform(0.2, 0.3) * time_s)
        write_video(folder / subject / "clip.mp4", _render(rng, bpm, activity), _RATE_HZ)
        truth: list[Row] = [{"bpm": f"{mean:.2f}"} for mean in bpm.reshape(-1, _RATE_HZ).mean(1)]
        write_sheet(folder / subject / "truth.csv", ("bpm",), truth)
        for cells in (
            (f"{subject}/clip.mp4", "phone", "finger", "", "", "", "", ""),
            (f"{subject}/truth.csv", "truth", "heart", "reference", "hr", "bpm", "bpm", 1),
        ):
            recordings.append(dict(zip(_COLUMNS, (subject, *cells), strict=True)))
        trials += [
            {"subject": subject, "activity": bout, "start": i * _BOUT_S, "end": (i + 1) * _BOUT_S}
            for i, bout in enumerate(bouts.tolist())
        ]
    write_sheet(folder / "trials.csv", ("subject", "activity", "start", "end"), trials)
    write_sheet(folder / "recordings.csv", _COLUMNS, recordings)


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
