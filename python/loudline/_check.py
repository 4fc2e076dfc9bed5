"""Checks a file or an array, with the command's options."""

import json
import os
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native, _samples
from ._errors import RequestError
from ._report import Report

Path = str | os.PathLike[str]
Option = Path | float | bool | Sequence[Path] | None

OF_ANY_AUDIO = {
    *("spec", "strict", "layout", "dual_mono", "dialogue", "dialogue_stem", "timecode", "label"),
    *("meters", "vu_line_up", "cbs_gain", "cbs_average"),
    *("ballistics", "ungated", "include_lfe", "integration_window", "range_window"),
    *("lra_window", "lra_absolute_gate", "lra_relative_gate", "lra_low", "lra_high"),
}
OF_FILES = {"from_", "to", "track", "channels", "multi_mono", "stem", "after_encoding", "checksum"}


def _flags(name: str, value: Option) -> list[str]:
    if name not in OF_ANY_AUDIO | OF_FILES:
        raise TypeError(f"check() has no option {name!r}")
    flag = "--" + name.strip("_").replace("_", "-")
    if value is None or isinstance(value, bool | np.bool_):
        return [flag] if value else []
    values = value if isinstance(value, list | tuple) else [value]
    return [f"{flag}={os.fspath(each) if isinstance(each, os.PathLike) else each}" for each in values]


def check(
    source: Path | Sequence[Path] | NDArray[Any],
    spec: Path | Sequence[Path] | None = None,
    *,
    rate: float | None = None,
    **options: Option,
) -> Report:
    """Measures one programme and judges it, as the `loudline` command does. Other threads run meanwhile.

    Args:
        source: A file, or a NumPy array of frames by channels. Floats have a full scale of 1, and integers
            that of their type. With `multi_mono=True` it is a list of mono files.
        spec: The name of a built-in spec, a spec file, or a list of those.
        rate: The sample rate of an array, in hertz.
        options: The command's flags for measuring, with `_` for `-`: `dual_mono=True`, `layout="5.1-film"`,
            `from_=10, to="1:30"`, `strict=True`. Give a list for a flag that is repeated.

    Raises:
        LoudlineError: The audio could not be measured. Its subclass says why.
    """
    flags = [flag for name, value in {"spec": spec, **options}.items() for flag in _flags(name, value)]
    if isinstance(source, np.ndarray):
        if of_files := [name for name in OF_FILES & options.keys() if _flags(name, options[name])]:
            raise RequestError(f"{of_files[0]} is only for files; slice the array, or write it to a file")
        return Report(json.loads(_check_array(source, rate, flags)))
    if rate is not None:
        raise RequestError("rate is only for NumPy arrays, since a file states its own")
    paths = [source] if isinstance(source, str | bytes | os.PathLike) else source
    return Report(json.loads(_native.check_files([os.fsdecode(path) for path in paths], flags)))


def _check_array(audio: NDArray[Any], rate: float | None, flags: list[str]) -> str:
    if rate is None:
        raise RequestError("an array needs its sample rate, as in check(audio, rate=48000)")
    audio = _samples.frames_by_channels(audio)
    feed = _native.Feed(_samples.whole_rate_hz(rate), audio.shape[1], flags)
    for block in _samples.blocks(audio):
        feed.process(block)
    return feed.finish("array")
