"""Loudness and true peak (ITU-R BS.1770, EBU R 128), checked against delivery specs.

>>> report = loudline.check("mix.wav", spec="ebu-r128")
>>> assert report.passed, report.verdict.summary
"""

from ._check import check, normalize
from ._errors import (
    AlreadyThereError,
    DamagedError,
    FfmpegError,
    LoudlineError,
    NotAudioError,
    RequestError,
    SpecError,
    UnreadableError,
    UnsupportedError,
    UnwritableError,
)
from ._meter import Meter, Readings
from ._native import __version__
from ._report import Record, Report

__all__ = [
    "AlreadyThereError",
    "DamagedError",
    "FfmpegError",
    "LoudlineError",
    "Meter",
    "NotAudioError",
    "Readings",
    "Record",
    "Report",
    "RequestError",
    "SpecError",
    "UnreadableError",
    "UnsupportedError",
    "UnwritableError",
    "__version__",
    "check",
    "normalize",
]
