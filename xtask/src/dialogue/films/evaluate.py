"""Measures built programmes with the command, and compares its dialogue figures with the truth.

Usage: evaluate.py DATA_FOLDER COMMAND SET
"""

import json
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import material
import numpy as np
import soundfile
from programmes import Builder, Kind
from sounds import RATE_HZ

# These are the lengths of a clip and of a reel's few scenes, and how many of each are built.
SETS = [(Kind.FILM, 60, 100), (Kind.FILM, 300, 20), (Kind.CUES, 60, 40), (Kind.CLEAN, 60, 40)]
GOAL_PERCENT = 10
GOAL_LU = 1
LEAST_HELD_BY_THE_SPAN = 0.95


@dataclass
class Estimate:
    error: float
    span: float
    holds_the_truth: bool

    @staticmethod
    def of(value: float | None, span: dict[str, float] | None, truth: float) -> "Estimate":
        if value is None or span is None:
            return Estimate(-np.inf, np.inf, False)
        return Estimate(value - truth, span["max"] - span["min"], span["min"] <= truth <= span["max"])


def measured(parts: material.Material, command: Path, kind: Kind, length_s: int, seed: int) -> list[Estimate]:
    """Returns the estimates of the share and of the loudness."""
    random = np.random.default_rng([seed, length_s, list(Kind).index(kind)])
    while (programme := Builder(parts, random, length_s).build(kind)).is_speech.mean() < 0.05:
        pass
    with tempfile.NamedTemporaryFile(suffix=".wav") as file:
        soundfile.write(file.name, programme.audio.T, RATE_HZ, "FLOAT")
        run = subprocess.run([command, "--dialogue", "--json", file.name], capture_output=True, check=True)
    report = json.loads(run.stdout)
    return [
        Estimate.of(
            report["dialogue_percent"], report["dialogue_span_percent"], 100 * programme.is_speech.mean()
        ),
        Estimate.of(report["dialogue_lufs"], report["dialogue_span_lufs"], programme.dialogue_lufs()),
    ]


def in_words(estimates: list[Estimate], goal: float) -> str:
    errors = np.array([estimate.error for estimate in estimates])
    span = np.median([estimate.span for estimate in estimates])
    held = np.mean([estimate.holds_the_truth for estimate in estimates])
    worst = errors[np.abs(errors).argmax()]
    return (
        f"{np.median(errors):+9.2f}{worst:+9.2f}{np.mean(np.abs(errors) <= goal):9.0%}{span:9.2f}{held:9.0%}"
    )


def main(folder: Path, command: Path, name: str) -> int:
    parts, held = material.load(name, folder), []
    print(f"{'':58}{'Median':>9}{'Worst':>9}{'In goal':>9}{'Span':>9}{'Holds':>9}")
    for kind, length_s, count in SETS:
        with ThreadPoolExecutor(2) as pool:
            rows = [pool.submit(measured, parts, command, kind, length_s, seed) for seed in range(count)]
        shares, levels = (list(column) for column in zip(*(row.result() for row in rows), strict=True))
        title = f"{count} of {length_s} s, {kind.value}"
        print(
            f"{title:52}{'%':6}{in_words(shares, GOAL_PERCENT)}\n{'':52}{'LU':6}{in_words(levels, GOAL_LU)}"
        )
        held += [
            [share.holds_the_truth, level.holds_the_truth]
            for share, level in zip(shares, levels, strict=True)
        ]
    of_share, of_loudness = np.mean(held, axis=0)
    print(
        f"The spans hold the share in {of_share:.1%} of the programmes, and the loudness in {of_loudness:.1%}."
    )
    return int(min(of_share, of_loudness) < LEAST_HELD_BY_THE_SPAN)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3]))
