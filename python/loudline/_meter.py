"""A meter for audio that comes block by block."""

from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from . import _native, _samples


@dataclass(frozen=True)
class Readings:
    """What a meter shows. The values are not rounded, and are None where there is too little audio."""

    duration_s: float
    momentary_lufs: float | None
    short_term_lufs: float | None
    integrated_lufs: float | None
    loudness_range_lu: float | None
    max_momentary_lufs: float | None
    max_short_term_lufs: float | None
    true_peak_dbtp: float | None
    sample_peak_dbfs: float | None
    first_unusable_sample_s: float | None
    """A sample that is NaN or infinite counts as silence, so if this is set the others may be too low."""


class Meter:
    """Measures loudness and true peak as audio comes, in constant memory. Use it from one thread at a time.

    `layout` is a name such as "5.1-film", or a list such as "L,C,R". Without it the channels are in WAVE order.
    """

    def __init__(self, rate: float, channels: int = 2, layout: str | None = None) -> None:
        self._meter = _native.Meter(_samples.whole_rate_hz(rate), channels, layout)
        self._channels = channels

    def process(self, audio: NDArray[Any]) -> None:
        """Measures the next block, of any length, as frames by channels."""
        for block in _samples.blocks(_samples.frames_by_channels(audio, self._channels)):
            self._meter.process(block)

    def readings(self, *, final: bool = False) -> Readings:
        """Returns the readings so far. With `final` they are those of a file that ends here."""
        values: dict[str, Any] = self._meter.readings(final)
        return Readings(**values)

    def reset(self) -> None:
        """Starts a new measurement."""
        self._meter.reset()
