"""From any NumPy array of audio to the blocks that the engine takes."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import RequestError

MOST_CHANNELS = 24
# A block of this size stays in the processor's cache, and Ctrl-C is heard between blocks.
BLOCK_FRAMES = 16_384


def whole_rate_hz(rate: float) -> int:
    if not 0 < rate < 2**32 or rate != int(rate):
        raise RequestError(f"the rate must be a whole number of hertz, not {rate}")
    return int(rate)


def frames_by_channels(audio: NDArray[Any], channels: int | None = None) -> NDArray[Any]:
    """Returns the array with two axes. `channels` is how many it must have, if that is known."""
    audio = np.asarray(audio)
    is_integer_audio = audio.dtype.kind == "i" and audio.itemsize <= 4 or audio.dtype == np.uint8
    if audio.dtype.kind != "f" and not is_integer_audio:
        raise RequestError(f"{audio.dtype} has no known full scale; give floats, int16, int32, int8 or uint8")
    if audio.ndim not in (1, 2):
        raise RequestError(f"the array must be frames by channels, but its shape is {audio.shape}")
    if audio.ndim == 1:
        audio = audio[:, np.newaxis]
    rows, columns = audio.shape
    looks_transposed = 0 < rows < columns if channels is None else rows == channels != columns
    if looks_transposed and rows <= MOST_CHANNELS:
        raise RequestError(f"the shape {audio.shape} looks like channels by frames; give audio.T instead")
    if channels not in (None, columns):
        raise RequestError(f"the meter has {channels} channels, and the array has {columns}")
    return audio


def blocks(audio: NDArray[Any]) -> Iterator[bytes]:
    """Gives interleaved float32. An integer's full scale is that of its type."""
    for start in range(0, len(audio), BLOCK_FRAMES):
        block = audio[start : start + BLOCK_FRAMES].astype(np.float32, copy=False)
        if audio.dtype.kind == "u":
            block -= 128
        if audio.dtype.kind != "f":
            block *= 2.0 ** (1 - 8 * audio.itemsize)
        yield block.tobytes()
