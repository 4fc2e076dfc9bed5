"""Fits the detector's context network to built programmes, and writes its weights.

Usage: fit.py DATA_FOLDER SPEECH_CLUES_PROGRAM WEIGHTS_FILE
"""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import cycle, islice
from pathlib import Path
from typing import Any

import jax
import jax.numpy as jnp
import material
import numpy as np
import optax
import sounds
from numpy.typing import NDArray
from programmes import Builder, Kind

WINDOW = 512
WINDOWS = 1250
KINDS = [Kind.FILM] * 10 + [Kind.CUES] * 5 + [Kind.CLEAN] * 3 + [Kind.WORDLESS] * 2
PROGRAMMES = 2400

# These are as `context.rs` has them.
WIDTH = 64
REACHES = [1, 2, 5, 13, 34]
# The first clues are the speech model's inner values. There are so many that the fit could learn its voices by heart.
INNER_CLUES = 256
INNER_DROPOUT = 0.3
DROPOUT = 0.1

EPOCHS = 10
BATCH = 8

# Each layer has its weights and its biases.
Layers = list[tuple[Any, Any]]


@dataclass
class Examples:
    """Each array has a row for each programme, and in that an entry for each window."""

    clues: NDArray[np.float16]
    is_speech: NDArray[np.float32]
    weights: NDArray[np.float32]


def examples(parts: material.Material, program: Path, count: int) -> Examples:
    def one(seed: int, kind: Kind) -> tuple[NDArray[Any], ...]:
        programme = Builder(
            parts, np.random.default_rng(seed), (WINDOWS + 1) * WINDOW / sounds.RATE_HZ
        ).build(kind)
        heard = subprocess.run([program], input=programme.audio.tobytes(), capture_output=True, check=True)
        clues = np.frombuffer(heard.stdout, np.float32).reshape(WINDOWS, -1)
        powers = sounds.powers(programme.audio)[: WINDOWS * WINDOW].reshape(WINDOWS, WINDOW) + 1e-15
        is_speech = programme.is_speech[: WINDOWS * WINDOW].reshape(WINDOWS, WINDOW)
        usual_power = powers[is_speech].mean() if is_speech.any() else powers.mean()
        # A mistake in a loud window moves the loudness more.
        weights = np.clip(powers.mean(axis=1) / usual_power, 1, 30) ** 0.5
        return clues.astype(np.float16), (powers * is_speech).sum(axis=1) / powers.sum(axis=1), weights

    with ThreadPoolExecutor(2) as pool:
        rows = list(pool.map(one, range(count), islice(cycle(KINDS), count)))
    return Examples(*(np.stack(column) for column in zip(*rows, strict=True)))


def log_odds(layers: Layers, clues: Any, key: Any = None) -> Any:
    """With a random `key`, some values are dropped throughout a programme, as the fit wants."""

    def thinned(values: Any, share: Any, number: int) -> Any:
        if key is None:
            return values
        shape = (values.shape[0], 1, values.shape[2])
        return values * jax.random.bernoulli(jax.random.fold_in(key, number), 1 - share, shape) / (1 - share)

    shares = INNER_DROPOUT * (np.arange(clues.shape[2]) < INNER_CLUES).astype(np.float32)
    values = thinned(clues, shares, 0) @ layers[0][0] + layers[0][1]
    for (weights, biases), reach in zip(layers[1:-1], REACHES, strict=True):
        padded = jnp.pad(thinned(jax.nn.relu(values), DROPOUT, reach), ((0, 0), (reach, reach), (0, 0)))
        taps = [padded[:, start : start + values.shape[1]] for start in (2 * reach, reach, 0)]
        values += jnp.concatenate(taps, axis=2) @ weights + biases
    return (jax.nn.relu(values) @ layers[-1][0] + layers[-1][1])[..., 0]


def fitted(data: Examples) -> Layers:
    random = np.random.default_rng(0)
    sample = data.clues[:200].astype(np.float32)
    mean, spread = sample.mean(axis=(0, 1)), np.maximum(sample.std(axis=(0, 1)), 0.1)
    spread[:INNER_CLUES] *= 3
    shapes = [(len(mean), WIDTH)] + [(3 * WIDTH, WIDTH)] * len(REACHES) + [(WIDTH, 1)]
    layers: Layers = [
        (random.standard_normal(shape, np.float32) * 0.7 / shape[0] ** 0.5, np.zeros(shape[1], np.float32))
        for shape in shapes
    ]
    batches = len(data.clues) // BATCH
    schedule = optax.cosine_onecycle_schedule(EPOCHS * batches, 4e-3, pct_start=0.1)
    optimiser = optax.chain(optax.clip_by_global_norm(1.0), optax.adamw(schedule, weight_decay=0.1))

    def loss(layers: Layers, clues: Any, is_speech: Any, weights: Any, key: Any) -> Any:
        odds = log_odds(layers, (clues - mean) / spread, key)
        return (optax.sigmoid_binary_cross_entropy(odds, is_speech) * weights).mean()

    def step(layers: Layers, state: Any, *batch: Any) -> tuple[Layers, Any, Any]:
        value, slopes = jax.value_and_grad(loss)(layers, *batch)
        changes, state = optimiser.update(slopes, state, layers)
        return optax.apply_updates(layers, changes), state, value

    state, compiled = optimiser.init(layers), jax.jit(step)
    for epoch in range(EPOCHS):
        total = 0.0
        for rows in random.permutation(batches * BATCH).reshape(batches, BATCH):
            batch = data.clues[rows], data.is_speech[rows], data.weights[rows]
            layers, state, value = compiled(layers, state, *batch, jax.random.key(random.integers(2**31)))
            total += float(value)
        print(f"Epoch {epoch + 1}: loss {total / batches:.4f}", flush=True)
    # The first layer takes over the scaling of the clues.
    weights, biases = layers[0]
    return [(weights / spread[:, None], biases - (mean / spread) @ weights), *layers[1:]]


def write(layers: Layers, path: Path) -> None:
    path.write_bytes(b"".join(np.asarray(part, "<f4").tobytes() for layer in layers for part in layer))


if __name__ == "__main__":
    folder, program, weights_file = map(Path, sys.argv[1:])
    write(fitted(examples(material.load("fit", folder), program, PROGRAMMES)), weights_file)
