"""Counts the warnings of uneven speech in readings by one voice, and in those that a quiet guest breaks into.

Usage: evenness.py DATA_FOLDER COMMAND SET
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import material
import numpy as np
import soundfile
from numpy.random import Generator
from sounds import RATE_HZ, Sound, at_level, frames

READINGS_OF_A_VOICE = 6
GUEST_UNDER_LU = 10


def reading(voice: list[Sound], length_s: float, random: Generator) -> Sound:
    """Returns some lines in their order and at their recorded levels, with short pauses."""
    parts: list[Sound] = []
    number = int(random.integers(len(voice)))
    while sum(map(len, parts)) < frames(length_s):
        parts += [voice[number % len(voice)], np.zeros(frames(random.uniform(0.2, 0.7)), np.float32)]
        number += 1
    return np.concatenate(parts)


def warnings(command: Path, audio: Sound) -> list[Any]:
    with tempfile.NamedTemporaryFile(suffix=".wav") as file:
        soundfile.write(file.name, audio, RATE_HZ, "FLOAT")
        flags = ["--spec", "apple-podcasts", "--json"]
        run = subprocess.run([command, *flags, file.name], capture_output=True, check=False)
    return [finding for finding in json.loads(run.stdout)["findings"] if finding["kind"] == "uneven_speech"]


def main(folder: Path, command: Path, name: str) -> None:
    voices = {id(voice): voice for voice in material.load(name, folder).voices}
    readers = [voice for voice in voices.values() if sum(map(len, voice)) > frames(120)]
    random, false_alarms, errors_s, errors_lu = np.random.default_rng(0), 0, [], []
    for number, voice in enumerate(readers * READINGS_OF_A_VOICE):
        before, after = (at_level(reading(voice, 45, random), -25) for _ in range(2))
        false_alarms += bool(warnings(command, at_level(reading(voice, 90, random), -25)))
        guest = reading(readers[(number + 1) % len(readers)], random.uniform(7, 20), random)
        episode = np.concatenate([before, at_level(guest, -25 - GUEST_UNDER_LU), after])
        for finding in [found for found in warnings(command, episode) if "quieter" in found["message"]][:1]:
            errors_s.append(min(abs(place["start_s"] - len(before) / RATE_HZ) for place in finding["times"]))
            errors_lu.append(abs(finding["value"] - GUEST_UNDER_LU))
    count = len(readers) * READINGS_OF_A_VOICE
    print(f"Of {count} readings by {len(readers)} voices, {false_alarms} got a warning of uneven speech.")
    print(f"A guest was found in {len(errors_s)} of {count}.", end=" ")
    print(f"The median errors were {np.median(errors_s):.1f} s and {np.median(errors_lu):.1f} LU.")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3])
