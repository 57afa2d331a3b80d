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
    """Do what ``predict`` does, for inputs of (frames, features, rates).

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
    learning_rate: float = 4e-3,
    weight_decay: float = 0.03,
    from_zero: bool = False,
) -> Layers:
    """Train a perceptron on ``inputs`` (examples, ..., features), of any dtype.

    The inputs are standardised, and that scaling is folded into the first layer.
    """
    width = inputs.shape[-1]
    sample = inputs[:: 1 + len(inputs) // 2000].reshape(-1, width).astype(np.float32)
    mean, per_sd = sample.mean(axis=0), 1 / (sample.std(axis=0) + 0.02 * sample.std())
    layers: Layers = []
    for before, after in pairwise((width, *widths)):
        weights = rng.normal(0, np.sqrt(1 / before), (before, after))
        layers += [weights.astype(np.float32), np.zeros(after, np.float32)]
    if from_zero:
        layers[-2] *= 0

    def unscaled() -> Layers:
        """Return the layers for raw inputs: scaling weights is less work than scaling a batch."""
        first = layers[0] * per_sd[:, None]
        return [first, layers[1] - mean @ first, *layers[2:]]

    moments = [(np.zeros_like(layer), np.zeros_like(layer)) for layer in layers]
    order = np.concatenate([rng.permutation(len(inputs)) for _ in range(epochs)])
    steps = max(len(order) // batch, 1)
    for step in range(steps):
        chosen = order[step * batch : (step + 1) * batch]
        activations = _activations(unscaled(), inputs[chosen].reshape(-1, width).astype(np.float32))
        delta = gradient(activations[-1], chosen).astype(np.float32) / len(chosen)
        # The learning rate warms up over 100 steps, and then falls linearly to zero.
        step_size = learning_rate * min((step + 1) / 100, 1 - step / steps)
        # Backpropagation: ``delta`` is the gradient of the loss by the current layer's outputs.
        for index in range(len(layers) - 2, -1, -2):
            weights, layer_inputs = layers[index], activations[index // 2]
            by_weights = layer_inputs.T @ delta
            by_biases = np.ones(len(delta), np.float32) @ delta
            if index:
                delta = delta * weights.T if delta.shape[1] == 1 else delta @ weights.T
                delta *= layer_inputs > 0
            else:
                by_weights = per_sd[:, None] * (by_weights - np.outer(mean, by_biases))
            weights *= 1 - step_size * weight_decay
            _adam(weights, by_weights, *moments[index], step_size, step)
            _adam(layers[index + 1], by_biases, *moments[index + 1], step_size, step)
    return unscaled()


def packed(name: str, layers: Layers) -> dict[str, Floats]:
    return {f"{name}_{index}": layer for index, layer in enumerate(layers)}


def unpacked(name: str, model: Mapping[str, Any]) -> Layers:
    return [model[key] for index in range(10) if (key := f"{name}_{index}") in model]


def _activations(layers: Layers, inputs: Floats) -> list[Floats]:
    activations = [inputs]
    for index in range(0, len(layers), 2):
        sums = activations[-1] @ layers[index]
        sums += layers[index + 1]
        activations.append(np.maximum(sums, 0, out=sums) if index < len(layers) - 2 else sums)
    return activations


def _adam(
    layer: Floats, gradient: Floats, mean: Floats, square: Floats, learning_rate: float, step: int
) -> None:
    """Take one step of Adam in place, with betas of 0.9 and 0.99."""
    mean += 0.1 * (gradient - mean)
    # The small constant keeps an idle unit's moments from becoming denormal, which is slow.
    square += 0.01 * (gradient * gradient + 1e-16 - square)
    mean[np.abs(mean) < 1e-20] = 0
    unbiased_rate = learning_rate * (1 - 0.99 ** (step + 1)) ** 0.5 / (1 - 0.9 ** (step + 1))
    layer -= unbiased_rate * mean / np.sqrt(square)
