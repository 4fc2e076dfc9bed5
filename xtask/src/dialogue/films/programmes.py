"""Builds programmes like a film's, in which the place of every line is known."""

from dataclasses import dataclass
from enum import Enum
from typing import TypeVar

import melodies
import numpy as np
import sounds
from material import Material
from numpy.random import Generator
from numpy.typing import NDArray
from sounds import Sound, add, amplitude, at_level, faded, frames

T = TypeVar("T")

LEVEL_DB = -30.0
# A dialogue stem's gate counts a pause of up to this long as speech, and so does the truth here.
LONGEST_PAUSE_S = 1.2


class Kind(Enum):
    FILM = "lines over effects, crowds and score"
    CUES = "lines between louder music and effects"
    CLEAN = "clean dialogue"
    WORDLESS = "no speech"


def lufs(power: Sound) -> Sound:
    return np.asarray(-0.691 + 10 * np.log10(power + 1e-20))


@dataclass
class Programme:
    audio: Sound
    is_speech: NDArray[np.bool_]

    def dialogue_lufs(self) -> float:
        """Returns the loudness over the lines, without what lies under BS.1770's absolute gate."""
        powers = sounds.powers(self.audio)
        slices = powers.reshape(-1, frames(0.1)).mean(axis=1)
        blocks = np.convolve(slices, np.full(4, 0.25))[: len(slices)]
        is_audible = np.repeat(lufs(blocks) > -70, frames(0.1))
        return float(lufs(powers[self.is_speech & is_audible].mean()))


class Builder:
    def __init__(self, material: Material, random: Generator, length_s: float) -> None:
        self.material, self.random = material, random
        self.dialogue, self.rest = np.zeros((2, 2, frames(length_s)), np.float32)
        self.spans: list[tuple[int, int]] = []

    def one_of(self, items: list[T]) -> T:
        return items[self.random.integers(len(items))]

    def chance(self, share: float) -> bool:
        return self.random.random() < share

    def between(self, least: float, most: float) -> float:
        return self.random.uniform(least, most)

    def voice(self) -> list[Sound]:
        """A voice with few lines is drawn less often, since those would come again and again."""
        sizes = np.sqrt([sum(map(len, voice)) for voice in self.material.voices])
        return self.material.voices[self.random.choice(len(sizes), p=sizes / sizes.sum())]

    def altered(self, sound: Sound, share: float) -> Sound:
        if self.chance(share):
            sound = sounds.at_speed(sound, self.one_of([0.8, 0.85, 0.9, 0.95, 1.05, 1.1, 1.2, 1.3]))
        return sounds.tilted(sound, self.between(-0.7, 0.8)) if self.chance(share) else sound

    def excerpt(self, sound: Sound, length: int) -> Sound:
        places = self.random.integers(sound.shape[1]) + np.arange(length * 4 // 3 + 8)
        return self.altered(sound.take(places, axis=1, mode="wrap"), 0.5)[:, :length]

    def crowd(self, length: int) -> Sound:
        voices = np.zeros(length + frames(2), np.float32)
        for _ in range(self.random.integers(10, 25)):
            voice, start = self.one_of(self.material.voices), 0
            while start < len(voices):
                line = self.one_of(voice)
                add(voices, start, line / (line.std() + 1e-9))
                start += len(line) + frames(self.between(0, 0.3))
        response = sounds.room(self.random, self.between(0.5, 1.5), -6)
        return sounds.convolved(voices, response)[:, frames(2) : frames(2) + length]

    def action(self, length: int) -> Sound:
        bus = np.zeros((2, length), np.float32)
        for _ in range(1 + int(length / frames(self.between(0.4, 3)))):
            effect = self.altered(self.one_of(self.material.effects)[:, : frames(4)], 0.5)
            effect = faded(at_level(effect, self.between(-12, 0)), 0.002, 0.05)
            pan = self.between(0, 1) if self.chance(0.5) else 0.5
            add(bus, int(self.random.integers(length)), effect * np.array([[pan], [1 - pan]], np.float32))
        return bus

    def tune(self, length: int, is_sung: bool) -> Sound:
        """Returns a singer or a soloist, most often with a band."""
        if is_sung:
            lead, start, voice = np.zeros(length, np.float32), 0, self.voice()
            while start < length:
                phrase = melodies.sung(self.one_of(voice)[: frames(2.5)], self.random)
                add(lead, start, at_level(phrase, 0))
                start += len(phrase) + frames(self.between(0.02, 0.5))
            lead = sounds.at_slow_level(lead, 0.05)
        elif self.chance(0.4):
            lead = melodies.blown(self.random, length)
        else:
            lead = melodies.played(self.one_of(self.material.notes), self.random, length)
        response = sounds.room(self.random, self.between(0.3, 1.5), self.between(3, 25))
        band = self.excerpt(self.one_of(self.material.music), length)
        band_db = self.between(-10, 3) if self.chance(0.85 if is_sung else 0.6) else -40
        return at_level(sounds.convolved(lead, response)[:, :length], 0) + at_level(band, band_db)

    def layer(self, length: int, has_songs: bool) -> Sound:
        if self.material.notes and self.chance(0.3 if has_songs else 0.06):
            return self.tune(length, is_sung=has_songs and self.chance(0.35))
        draw = self.random.random()
        if has_songs and self.material.songs and draw < 0.08:
            return self.excerpt(self.one_of(self.material.songs), length)
        if draw < 0.52:
            return self.excerpt(self.one_of(self.material.music), length)
        if draw < 0.78:
            lasting = [effect for effect in self.material.effects if effect.shape[1] > frames(1.9)]
            return self.excerpt(self.one_of(lasting), length)
        return self.action(length) if draw < 0.92 else self.crowd(length)

    def lay_bed(
        self, start: int, end: int, level_db: float, most_layers: int, has_songs: bool = False
    ) -> None:
        if end - start < frames(0.3):
            return
        count = self.random.integers(1, most_layers + 1)
        layers = [at_level(self.layer(end - start, has_songs), self.between(-8, 0)) for _ in range(count)]
        bed = np.sum(layers, axis=0)
        if self.chance(0.3):
            knots = self.random.uniform(0.5, 1.5, 2 + (end - start) // frames(2))
            bed *= np.interp(np.linspace(0, len(knots) - 1, end - start), np.arange(len(knots)), knots)
        fades_s = [self.one_of([0.01, 0.01, 0.01, 0.5]) for _ in range(2)]
        add(self.rest, start, at_level(faded(bed, fades_s[0], fades_s[1]), level_db))

    def performed(self, line: Sound, is_acted: bool) -> tuple[Sound, float]:
        """Returns a line as it is delivered or processed, and its level against the scene's."""
        line, draw = self.altered(line, 0.5), self.random.random() if is_acted else 1
        if draw < 0.08:
            shout = sounds.driven(sounds.tilted(sounds.at_speed(line, 1.25), 0.7), self.between(1, 4))
            return shout, self.between(4, 12)
        if draw < 0.14:
            return sounds.whispered(line, self.random), self.between(-8, -2)
        if draw < 0.20:
            return sounds.driven(sounds.band(line, 400, 3000), self.between(1, 8)), self.between(-3, 3)
        if draw < 0.22:
            return sounds.robotic(line, self.between(20, 90)), 0
        return line, self.between(-3, 3) - (self.between(3, 14) if draw < 0.35 else 0)

    def speak(
        self, start: int, end: int, level_db: float, share_of_long_pauses: float, is_acted: bool
    ) -> int:
        """Lays a conversation. Returns the frame at which its last line ends."""
        cast = [self.voice() for _ in range(self.random.integers(1, 4))]
        dry, place, last_end = np.zeros(end - start, np.float32), 0, 0
        while place < len(dry) - frames(0.5):
            line, gain_db = self.performed(self.one_of(self.one_of(cast)), is_acted)
            line = faded(at_level(line[: len(dry) - place], level_db + gain_db - 3), 0.005, 0.005)
            add(dry, place, line)
            self.spans.append((start + place, start + place + len(line)))
            last_end = max(last_end, place + len(line))
            pause_s = self.between(1.3, 6) if self.chance(share_of_long_pauses) else self.between(0.05, 0.9)
            is_overlap = is_acted and self.chance(0.08)
            place += len(line) * 2 // 3 if is_overlap else len(line) + frames(pause_s)
        if self.chance(0.55 if is_acted else 0.25):
            response = sounds.room(self.random, self.between(0.2, 1.2), self.between(-5, 15))
            add(self.dialogue, start, sounds.convolved(dry, response))
        else:
            angle = np.pi / 4 + (self.between(-0.5, 0.5) if self.chance(0.15) else 0)
            add(
                self.dialogue,
                start,
                dry * np.sqrt(2) * np.array([[np.cos(angle)], [np.sin(angle)]], np.float32),
            )
        return start + last_end

    def film(self, has_speech: bool) -> None:
        start, length = 0, self.rest.shape[1]
        while start < length:
            end = min(length, start + frames(self.between(7, 25)))
            level_db = LEVEL_DB + self.between(-7.5, 7.5)
            if has_speech and self.chance(0.75):
                first = min(end, start + frames(self.between(0, 2)))
                self.speak(first, end, level_db, self.between(0.1, 0.6), is_acted=True)
                under_lu = self.between(-1, 10) if self.chance(0.65) else self.between(10, 30)
                self.lay_bed(start, end, level_db - under_lu, 3)
            else:
                self.lay_bed(start, end, level_db + self.between(-12, 8), 2, has_songs=True)
            start = end

    def cues(self) -> None:
        start, length = 0, self.rest.shape[1]
        pause = frames(self.one_of([0, 0, 0.3, self.between(0, 0.6)]))
        while start < length:
            end = min(length, start + frames(self.between(2, 6)))
            self.lay_bed(start, end, LEVEL_DB + self.between(3, 17), 1, has_songs=True)
            start = min(length, end + pause)
            start = pause + self.speak(
                start, min(length, start + frames(self.between(2, 7))), LEVEL_DB, 0, False
            )
            start += frames(0.5) * (length - start < frames(0.6))

    def build(self, kind: Kind) -> Programme:
        length = self.rest.shape[1]
        if kind == Kind.CUES:
            self.cues()
        elif kind == Kind.CLEAN:
            self.speak(frames(self.between(0, 2)), length, LEVEL_DB, self.between(0, 0.4), is_acted=False)
        else:
            self.film(has_speech=kind == Kind.FILM)
        audio = self.dialogue + self.rest
        if self.chance(0.7):
            noise = self.random.standard_normal(audio.shape, np.float32)
            audio += sounds.tilted(noise, -0.9) * amplitude(LEVEL_DB - self.between(12, 55))
        if self.chance(0.15):
            audio = sounds.band(audio, self.between(60, 300), self.between(2200, 7000))
        if self.chance(0.4):
            audio = np.stack([audio.mean(axis=0)] * 2)
        is_speech, last_end = np.zeros(length, np.bool_), -length
        for start, end in sorted(self.spans):
            is_speech[
                min(start, last_end) if start - last_end <= frames(LONGEST_PAUSE_S) else start : end
            ] = True
            last_end = max(last_end, end)
        return Programme(audio, is_speech)
