"""Times the package beside pyloudnorm, on a recording that is already in memory.

Usage: benchmark.py RECORDING
"""

import sys
import time
from collections.abc import Callable

import loudline
import pyloudnorm
import soundfile

ROUNDS = 7


def main(path: str, dtype: str) -> None:
    audio, rate_hz = soundfile.read(path, dtype=dtype)

    def meter() -> loudline.Readings:
        meter = loudline.Meter(rate_hz, audio.shape[1])
        meter.process(audio)
        return meter.readings(final=True)

    contestants: dict[str, Callable[[], object]] = {
        "pyloudnorm": lambda: pyloudnorm.Meter(rate_hz).integrated_loudness(audio),
        "Meter": meter,
        "check": lambda: loudline.check(audio, rate=rate_hz),
    }
    best_s = dict.fromkeys(contestants, float("inf"))
    for name, work in list(contestants.items()) * ROUNDS:
        start_s = time.perf_counter()
        work()
        best_s[name] = min(best_s[name], time.perf_counter() - start_s)
    for name in ["Meter", "check"]:
        print(f"{name} on {dtype}: {best_s['pyloudnorm'] / best_s[name]:.1f}x as fast as pyloudnorm")


if __name__ == "__main__":
    for sample_type in ["float64", "float32"]:
        main(sys.argv[1], sample_type)
