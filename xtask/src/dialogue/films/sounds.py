"""What a sound editor does to a recording. A sound has time on its last axis."""

from fractions import Fraction

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy import linalg, signal

RATE_HZ = 16_000
Sound = NDArray[np.float32]

# These are BS.1770's two filters, as the bilinear transform gives them at 16 kHz.
K_WEIGHTING = np.array(
    [
        [1.44329522, -1.83157538, 0.68165876, 1.0, -1.10153377, 0.39491237],
        [0.99011615, -1.9802323, 0.99011615, 1.0, -1.97028953, 0.97051049],
    ],
    np.float32,
)


def frames(seconds: float) -> int:
    return round(seconds * RATE_HZ)


def amplitude(db: float) -> float:
    return float(10 ** (db / 20))


def powers(sound: Sound) -> Sound:
    """Returns the K-weighted power of each frame, summed over the channels."""
    return np.asarray((signal.sosfilt(K_WEIGHTING, np.atleast_2d(sound)) ** 2).sum(axis=0), np.float32)


def at_level(sound: Sound, level_db: float) -> Sound:
    return np.asarray(
        sound * (amplitude(level_db) / (float(np.sqrt(powers(sound).mean())) + 1e-12)), np.float32
    )


def at_speed(sound: Sound, speed: float) -> Sound:
    ratio = Fraction(speed).limit_denominator(160)
    return np.asarray(signal.resample_poly(sound, ratio.denominator, ratio.numerator, axis=-1), np.float32)


def trimmed(line: Sound) -> Sound:
    """Returns a line from its first 20 ms within 25 dB of the loudest to its last."""
    step = frames(0.02)
    energies = (line[: len(line) // step * step].reshape(-1, step) ** 2).sum(axis=1)
    sounding = np.flatnonzero(energies > energies.max() * amplitude(-25) ** 2)
    return line[sounding[0] * step : (sounding[-1] + 1) * step]


def faded(sound: Sound, fade_in_s: float, fade_out_s: float) -> Sound:
    times_s = np.arange(sound.shape[-1], dtype=np.float32) / RATE_HZ
    return np.asarray(
        sound * np.minimum(1, np.minimum(times_s / fade_in_s, times_s[::-1] / fade_out_s)), np.float32
    )


def band(sound: Sound, low_hz: float, high_hz: float) -> Sound:
    sections = signal.butter(2, [low_hz, high_hz], "bandpass", fs=RATE_HZ, output="sos")
    return np.asarray(signal.sosfilt(sections.astype(np.float32), sound), np.float32)


def tilted(sound: Sound, brightness: float) -> Sound:
    """A brightness between -1 and 1 darkens or brightens it."""
    return np.asarray(signal.lfilter([1, -brightness], [1], sound), np.float32)


def driven(sound: Sound, drive: float) -> Sound:
    return np.asarray(np.tanh(sound * (drive / (np.abs(sound).max() + 1e-9))), np.float32)


def whispered(line: Sound, random: Generator) -> Sound:
    """Gives noise the line's changing spectrum, by linear prediction."""
    size, order = 400, 16
    window, bright = np.hanning(size), tilted(line, 0.9)
    whisper = np.zeros(len(line), np.float32)
    for start in range(0, len(line) - size, size // 2):
        part = bright[start : start + size] * window
        lags = np.correlate(part, part, "full")[size - 1 : size + order] + 1e-12 * (np.arange(order + 1) == 0)
        predictor = linalg.solve_toeplitz(lags[:-1] * (1 + 1e-3 * (np.arange(order) == 0)), lags[1:])
        noise = signal.lfilter([1], np.r_[1, -predictor], random.standard_normal(size)) * window
        whisper[start : start + size] += noise * np.sqrt(lags[0] / (noise @ noise))
    return whisper


def robotic(line: Sound, carrier_hz: float) -> Sound:
    return np.asarray(line * np.sin(2 * np.pi * carrier_hz / RATE_HZ * np.arange(len(line))), np.float32)


def room(random: Generator, decay_s: float, direct_db: float) -> Sound:
    """Returns a stereo response: the direct sound, `direct_db` over a tail of noise that dies away."""
    length = frames(decay_s)
    tail = band(random.standard_normal((2, length), np.float32), 100, random.uniform(2500, 7000))
    tail *= 10 ** (-3 * np.arange(length, dtype=np.float32) / length)
    tail[:, : frames(0.008)] = 0
    tail /= np.sqrt((tail**2).sum(axis=1, keepdims=True))
    tail[:, 0] = amplitude(direct_db)
    return np.asarray(tail / np.hypot(1, amplitude(direct_db)), np.float32)


def convolved(mono: Sound, response: Sound) -> Sound:
    return np.asarray(signal.oaconvolve(mono[None], response, axes=1), np.float32)


def add(bus: Sound, start: int, sound: Sound) -> None:
    """Adds as much of the sound as fits."""
    room_left = max(0, bus.shape[-1] - start)
    bus[..., start : start + sound.shape[-1]] += sound[..., :room_left]


def at_slow_level(sound: Sound, window_s: float) -> Sound:
    """Evens a sound out, as a compressor does."""
    smooth = 1 - 1 / frames(window_s)
    level = np.sqrt(signal.lfilter([1 - smooth], [1, -smooth], sound**2) + 0.02 * np.mean(sound**2) + 1e-20)
    return np.asarray(sound / level**0.7, np.float32)
