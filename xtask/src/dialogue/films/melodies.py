"""Tunes that are sung or played. They are what a detector most easily takes for speech."""

import numpy as np
import sounds
from numpy.random import Generator
from numpy.typing import NDArray
from scipy import signal
from sounds import RATE_HZ, Sound, add, faded, frames

SCALE_SEMITONES = [0, 2, 4, 5, 7, 9, 10, 12]


def tune(random: Generator, length: int, beat_s: float) -> list[tuple[int, float]]:
    """Returns each note's frames and semitones."""
    notes: list[tuple[int, float]] = []
    step = 3
    while sum(note_frames for note_frames, _ in notes) < length:
        step = int(np.clip(step + random.integers(-2, 3), 0, len(SCALE_SEMITONES) - 1))
        notes.append((frames(beat_s * random.choice([1, 1, 1, 2, 2, 4])), SCALE_SEMITONES[step]))
    return notes


def pitch_hz(random: Generator, length: int, root_hz: float) -> NDArray[np.float64]:
    """Returns the course of a tune's pitch, with glides and vibrato."""
    notes = tune(random, length, random.uniform(0.15, 0.35))
    steps = np.concatenate([np.full(note_frames, semitones) for note_frames, semitones in notes])[:length]
    glide = 1 - 1 / frames(random.uniform(0.01, 0.05))
    vibrato = random.uniform(0, 0.5) * np.sin(
        2 * np.pi * random.uniform(4.5, 6.5) / RATE_HZ * np.arange(length)
    )
    return np.asarray(root_hz * 2 ** ((signal.lfilter([1 - glide], [1, -glide], steps) + vibrato) / 12))


def period_at(line: Sound, place: int) -> int | None:
    """Returns the frames in a period of the voice, or None where it is not voiced."""
    part = line[max(0, place - 256) : place + 256]
    if len(part) < 512:
        return None
    lags = np.correlate(part, part, "full")[511:]
    period = 36 + int(lags[36:220].argmax())
    return period if lags[period] > 0.4 * lags[0] else None


def sung(line: Sound, random: Generator) -> Sound:
    """Holds a line's vowels, and lays their periods out again at the pitch of a tune."""
    periods = [period_at(line, place) for place in range(0, len(line), 160)]
    own_hz = RATE_HZ / np.median([period for period in periods if period] or [100])
    stretch = random.uniform(1.8, 4)
    course_hz = pitch_hz(random, int(len(line) * stretch) + 1, own_hz * random.uniform(0.9, 1.5))
    song, source, place = np.zeros(len(course_hz), np.float32), 440.0, 0.0
    while source < len(line) - 440 and place < len(song):
        period, middle = periods[int(source) // 160], int(source)
        if period:
            middle += int(line[middle - period // 2 : middle + period // 2].argmax()) - period // 2
        half = period or 80
        add(song, int(place), line[middle - half : middle + half] * np.hanning(2 * half).astype(np.float32))
        step = RATE_HZ / course_hz[int(place)] if period else half
        place, source = place + step, source + (step / stretch if period else step)
    return song[: int(place) + 1]


def played(note: Sound, random: Generator, length: int) -> Sound:
    """Plays a tune on one recorded note, in phrases."""
    lead, place = np.zeros(length, np.float32), 0
    lowest, held = random.uniform(-7, 5), random.uniform(0.4, 1.1)
    for note_frames, semitones in tune(random, length, random.uniform(0.08, 0.3)):
        places = np.arange(int(note_frames * held)) * 2 ** ((lowest + semitones) / 12)
        sound = np.interp(places, np.arange(len(note)), note, right=0).astype(np.float32)
        add(lead, place, faded(sound, 0.003, 0.02) * np.float32(random.choice([0, 0.5, 0.8, 1, 1])))
        place += note_frames
    return wah(lead, random) if random.random() < 0.4 else lead


def blown(random: Generator, length: int) -> Sound:
    """Returns a tune as of a reed or a horn, whose resonances are much like a vowel's."""
    course_hz = pitch_hz(random, length, random.uniform(90, 350))
    wave = signal.sawtooth(2 * np.pi * np.cumsum(course_hz) / RATE_HZ) + 0.05 * random.standard_normal(length)
    centres_hz = [random.uniform(400, 900), random.uniform(1000, 2000), random.uniform(2200, 3200)]
    tone = np.sum([sounds.band(wave, 0.85 * hz, 1.15 * hz) for hz in centres_hz], axis=0)
    knots = random.choice([0, 0.3, 1, 1], 2 + length // frames(random.uniform(0.08, 0.3)))
    lead = tone * np.interp(np.linspace(0, len(knots) - 1, length), np.arange(len(knots)), knots)
    return wah(lead, random) if random.random() < 0.3 else np.asarray(lead, np.float32)


def wah(lead: Sound, random: Generator) -> Sound:
    opening = np.abs(np.sin(np.pi * random.uniform(1.5, 6) / RATE_HZ * np.arange(len(lead))))
    low, high = (sounds.band(lead, 0.7 * hz, 1.3 * hz) for hz in (500, random.uniform(1200, 2200)))
    return np.asarray(low * (1 - opening) + 2 * high * opening, np.float32)
