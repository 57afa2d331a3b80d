"""A small perceptron, and Adam to train it.

Written out because scikit-learn's has no loss over sampled negatives, and a model must be plain
arrays that need no framework to run.
"""

from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from wearlab.arrays import Floats, Ints

SCORER = "judge"  # the key under which stored models hold the scorer of candidates
Layers = list[Floats]  # weights and biases in turn
Gradient = Callable[[Floats, Ints], Floats]  # of the loss by the outputs, for some examples


def predict(layers: Layers, inputs: Floats) -> Floats:
    return _activations(layers, inputs.reshape(-1, inputs.shape[-1]))[-1].reshape(
        *inputs.shape[:-1], -1
    )


def by_columns(layers: Layers, inputs: Floats) -> Floats:
    """``predict`` for (frames, features, rates).

    Each frame is a product of its own, so its rounding does not depend on the recording's length.
    """
    for index in range(0, len(layers), 2):
        inputs = layers[index].T @ (np.maximum(inputs, 0, out=inputs) if index else inputs)
        inputs += layers[index + 1][:, None]
    return inputs


def train(
    inputs: Floats,
    widths: tuple[int, ...],
    gradient: Gradient,
    rng: np.random.Generator,
    epochs: int,
    batch: int,
    rate: float = 4e-3,
    decay: float = 0.03,
    from_zero: bool = False,
) -> Layers:
    """``inputs`` is (examples, ..., features), in any dtype. Their scaling ends up in layer one."""
    width = inputs.shape[-1]
    sample = inputs[:: 1 + len(inputs) // 2000].reshape(-1, width).astype(np.float32)
    mean, per_sd = sample.mean(axis=0), 1 / (sample.std(axis=0) + 0.02 * sample.std())
    layers: Layers = []
    for before, after in pairwise((width, *widths)):
        weights = rng.normal(0, np.sqrt(1 / before), (before, after))
        layers += [weights.astype(np.float32), np.zeros(after, np.float32)]
    layers[-2] *= not from_zero

    def unscaled() -> Layers:
        """For inputs as they come: scaling the weights is less work than scaling a batch."""
        first = layers[0] * per_sd[:, None]
        return [first, layers[1] - mean @ first, *layers[2:]]

    moments = [(np.zeros_like(layer), np.zeros_like(layer)) for layer in layers]
    order = np.concatenate([rng.permutation(len(inputs)) for _ in range(epochs)])
    steps = max(len(order) // batch, 1)
    for step in range(steps):
        chosen = order[step * batch : (step + 1) * batch]
        seen = _activations(unscaled(), inputs[chosen].reshape(-1, width).astype(np.float32))
        slope = gradient(seen[-1], chosen).astype(np.float32) / len(chosen)
        pace = rate * min((step + 1) / 100, 1 - step / steps)
        for index in range(len(layers) - 2, -1, -2):
            slopes = seen[index // 2].T @ slope, np.ones(len(slope), np.float32) @ slope
            if index:
                slope = slope * layers[index].T if slope.shape[1] == 1 else slope @ layers[index].T
                slope *= seen[index // 2] > 0
            else:
                slopes = per_sd[:, None] * (slopes[0] - np.outer(mean, slopes[1])), slopes[1]
            layers[index] *= 1 - pace * decay
            for place, change in enumerate(slopes, index):
                _adam(layers[place], change, *moments[place], pace, step)
    return unscaled()


def packed(name: str, layers: Layers) -> dict[str, Floats]:
    return {f"{name}_{index}": layer for index, layer in enumerate(layers)}


def unpacked(name: str, model: Mapping[str, Any]) -> Layers:
    return [model[key] for index in range(10) if (key := f"{name}_{index}") in model]


def _activations(layers: Layers, inputs: Floats) -> list[Floats]:
    seen = [inputs]
    for index in range(0, len(layers), 2):
        sums = seen[-1] @ layers[index]
        sums += layers[index + 1]
        seen.append(np.maximum(sums, 0, out=sums) if index < len(layers) - 2 else sums)
    return seen


def _adam(
    layer: Floats, slope: Floats, mean: Floats, square: Floats, pace: float, step: int
) -> None:
    mean += 0.1 * (slope - mean)
    # The small constant keeps an idle unit's moments from becoming denormal, which is slow.
    square += 0.01 * (slope * slope + 1e-16 - square)
    mean[np.abs(mean) < 1e-20] = 0
    layer -= (
        pace * (1 - 0.99 ** (step + 1)) ** 0.5 / (1 - 0.9 ** (step + 1)) * mean / np.sqrt(square)
    )
