"""What each sensor measures of a heart and a moving body, at given true times."""

from dataclasses import dataclass

import numpy as np

from wearlab.arrays import Floats
from wearlab.simulate.parts.exercise import GRID_HZ, Bout, Movement, plateau, wander
from wearlab.simulate.parts.physiology import Heart


@dataclass(frozen=True)
class Skin:
    """Amplitudes are shares of the light that reaches the detector."""

    pulse: float  # the perfusion index
    arrival_s: float  # from the R peak to the pulse's foot
    reflection: float  # the diastolic wave, relative to the systolic one
    artefact_per_g: float
    breathing: float
    loose_episodes: float  # mean number in a session


# The shank is far from the heart, poorly perfused and takes the heel strike. The sacrum lies on
# bone, so it shifts little, but it moves with breathing and is rubbed by the waistband.
SKIN = {
    "forearm": Skin(0.012, 0.19, 0.40, 0.008, 0.002, 2.0),
    "shank": Skin(0.007, 0.25, 0.20, 0.006, 0.001, 3.0),
    "sacrum": Skin(0.009, 0.16, 0.30, 0.005, 0.004, 2.5),
}
# Q, R and S waves: delay from the R peak in s, width in s, height in V.
_QRS = ((-0.028, 0.009, -0.10e-3), (0.0, 0.010, 1.0e-3), (0.028, 0.010, -0.25e-3))


def acceleration_g(rng: np.random.Generator, body: Movement, site: str, time_s: Floats) -> Floats:
    total = body.gravity_g[site] + body.dynamic_g[site]
    sampled = np.column_stack([np.interp(time_s, body.time_s, axis) for axis in total.T])
    bias = rng.normal(0.0, 0.01, 3)
    return np.clip(sampled + bias + rng.normal(0.0, 0.004, sampled.shape), -16.0, 16.0)


def ecg_v(rng: np.random.Generator, heart: Heart, body: Movement, time_s: Floats) -> Floats:
    """Five waves a beat, plus electrode movement, muscle noise, breathing and mains hum."""
    latest = np.searchsorted(heart.beats_s, time_s) - 1
    since_s, interval_s = time_s - heart.beats_s[latest], np.diff(heart.beats_s)[latest]
    until_s = since_s - interval_s
    nearest_s = np.where(since_s < -until_s, since_s, until_s)
    shortening = np.sqrt(interval_s)  # the QT interval goes as the root of the RR interval
    waves = sum(height * _bump(nearest_s, delay, width) for delay, width, height in _QRS)
    waves += 0.25e-3 * _bump(since_s, 0.27 * shortening, 0.045 * shortening)
    waves += 0.10e-3 * _bump(until_s, -0.16 * shortening, 0.02)
    breath = heart.breath_at(time_s)

    shake_g = np.interp(time_s, body.time_s, body.dynamic_g["chest"][:, 1])
    vigour_g = np.sqrt(_moving_mean(shake_g**2, round(GRID_HZ)))
    electrodes = 0.15e-3 * (shake_g + vigour_g * wander(rng, time_s, 0.08))
    muscle = (8e-6 + 50e-6 * vigour_g) * rng.standard_normal(time_s.size)
    baseline = 2e-3 + 0.08e-3 * breath + 0.2e-3 * wander(rng, time_s, 6.0)
    hum = 8e-6 * np.sin(2 * np.pi * 60 * time_s)
    signal = rng.uniform(0.7, 1.4) * (1 + 0.08 * breath) * waves
    return signal + rng.uniform(0.7, 1.4) * electrodes + muscle + baseline + hum


def ppg_counts(
    rng: np.random.Generator, heart: Heart, body: Movement, site: str, time_s: Floats
) -> Floats:
    """Reflected light. Blood absorbs it, so pulses point down."""
    skin = SKIN[site]
    breath = heart.breath_at(time_s)
    loose = _loose_contact(rng, time_s, skin.loose_episodes)
    perfusion = skin.pulse * rng.lognormal(0.0, 0.25) * np.exp(0.15 * wander(rng, time_s, 30.0))
    pulse = perfusion * (1 + 0.1 * breath) * _pulse_wave(heart, skin, time_s)
    artefact = skin.artefact_per_g * rng.lognormal(0.0, 0.3) * _shift_g(rng, body, site, time_s)
    baseline = skin.breathing * breath + 0.01 * wander(rng, time_s, 15.0)
    leak = loose * (0.04 + 0.008 * wander(rng, time_s, 0.4))
    light = 1 - (1 - 0.85 * loose) * pulse + (1 + 2 * loose) * artefact + baseline + leak
    return rng.uniform(30e3, 60e3) * (light + rng.normal(0.0, 2e-4, time_s.size))


def strap_bpm(rng: np.random.Generator, heart: Heart, time_s: Floats) -> Floats:
    """Whole bpm, and NaN while the link to the phone is lost, as it is in half the sessions."""
    bpm = np.round(heart.recent_bpm(time_s, 4))
    if rng.random() < 0.5:
        start_s = rng.uniform(time_s[0] + 30.0, time_s[-1] - 30.0)
        bpm[(time_s >= start_s) & (time_s < start_s + rng.uniform(3.0, 15.0))] = np.nan
    return bpm


def watch_bpm(rng: np.random.Generator, heart: Heart, bouts: list[Bout]) -> tuple[Floats, Floats]:
    """Times and values. The watch needs a while to find the pulse, and may never find it."""
    times, errors = [np.empty(0)], [np.empty(0)]
    for bout in bouts:
        strain = bout.activity.arm_strain
        if rng.random() < 0.1 + 0.5 * strain:
            continue
        time_s = np.arange(bout.start_s + rng.uniform(4.0, 20.0), bout.end_s, 5.0)
        time_s = np.floor(time_s[rng.random(time_s.size) > 0.15])
        times.append(time_s)
        errors.append((1 + 4 * strain) * (rng.normal() + rng.normal(size=time_s.size)) / np.sqrt(2))
    time_s = np.concatenate(times)
    return time_s, np.round(heart.recent_bpm(time_s, 12) + np.concatenate(errors))


def _pulse_wave(heart: Heart, skin: Skin, time_s: Floats) -> Floats:
    """A steep upstroke with a slow run-off, and a reflected wave; a pulse outlasts its beat."""
    feet_s = heart.beats_s + skin.arrival_s
    latest = np.searchsorted(feet_s, time_s) - 1
    wave = np.zeros(time_s.size)
    for index in (latest, latest - 1):
        age = (time_s - feet_s[index]) / np.sqrt(feet_s[index] - feet_s[index - 1])
        rise = age / 0.16
        wave += rise**2 * np.exp(2 * (1 - rise)) + skin.reflection * _bump(age, 0.45, 0.11)
    return wave


def _shift_g(rng: np.random.Generator, body: Movement, site: str, time_s: Floats) -> Floats:
    """Tissue and venous blood follow acceleration: damped, late, and not quite in proportion."""
    direction = rng.normal([0.0, 1.0, 0.0], 0.5)
    along_g = body.dynamic_g[site] @ (direction / np.linalg.norm(direction))
    damped_g = _moving_mean(along_g, round(0.1 * GRID_HZ))
    shift_g = np.interp(time_s - rng.uniform(0.03, 0.1), body.time_s, damped_g)
    return (shift_g + 0.2 * shift_g**2) * np.exp(0.3 * wander(rng, time_s, 5.0))


def _loose_contact(rng: np.random.Generator, time_s: Floats, mean_episodes: float) -> Floats:
    loose = np.zeros(time_s.size)
    for start_s in rng.uniform(time_s[0], time_s[-1], rng.poisson(mean_episodes)):
        loose = np.maximum(loose, plateau(time_s, start_s, start_s + rng.uniform(3.0, 15.0), 0.5))
    return loose


def _bump(x: Floats, centre: float | Floats, width: float | Floats) -> Floats:
    return np.exp(-0.5 * np.minimum(((x - centre) / width) ** 2, 80.0))


def _moving_mean(values: Floats, n: int) -> Floats:
    return np.convolve(values, np.full(n, 1 / n), mode="same")
