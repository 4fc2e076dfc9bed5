"""Checks a file or an array, or corrects a file, with the command's options."""

import os
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native, _samples
from ._errors import RequestError
from ._report import Report

Path = str | os.PathLike[str]
Option = Path | float | bool | Sequence[Path] | None
Keyword = tuple[str, list[str] | None]

OF_FILES = {"from_", "to", "track", "channels", "multi_mono", "stem", "after_encoding", "checksum"}


def _keywords(options: dict[str, Option]) -> Iterator[Keyword]:
    for name, value in options.items():
        if value is None or isinstance(value, bool | np.bool_):
            if value:
                yield name, None
        elif values := value if isinstance(value, list | tuple) else [value]:
            yield name, [os.fspath(each) if isinstance(each, os.PathLike) else str(each) for each in values]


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
    keywords = list(_keywords({"spec": spec, **options}))
    if isinstance(source, np.ndarray):
        if of_files := [name for name, _ in keywords if name in OF_FILES]:
            raise RequestError(f"{of_files[0]} is only for files; slice the array, or write it to a file")
        return Report._of(_check_array(source, rate, keywords))
    if rate is not None:
        raise RequestError("rate is only for NumPy arrays, since a file states its own")
    return Report._of(_native.check_files(_paths(source), None, keywords))


def normalize(
    path: Path | Sequence[Path],
    folder: Path,
    spec: Path | Sequence[Path] | None = None,
    **options: Option,
) -> Report:
    """Writes a corrected copy into a folder, as `loudline --normalize` does, and returns the copy's report.

    Where no gain will do, it writes nothing and returns the original's. `report.normalize` says which.

    Args:
        path: A file. With `multi_mono=True` it is a list of mono files.
        folder: Where the copy goes, under its original's name.
        spec: As for `check`. `target` and `true_peak` can stand in its place.
        options: Those of `check`, and `format="mp3"`, `keep_format=True`, `range_only=True` and `limit=6`.

    Raises:
        AlreadyThereError: A file has the copy's name already.
        LoudlineError: The audio could not be measured or copied. Its subclass says why.
    """
    keywords = list(_keywords({"spec": spec, **options}))
    return Report._of(_native.check_files(_paths(path), os.fsdecode(folder), keywords))


def _paths(source: Path | Sequence[Path]) -> list[str]:
    paths = [source] if isinstance(source, str | bytes | os.PathLike) else source
    return [os.fsdecode(path) for path in paths]


def _check_array(audio: NDArray[Any], rate: float | None, keywords: list[Keyword]) -> _native.Checked:
    if rate is None:
        raise RequestError("an array needs its sample rate, as in check(audio, rate=48000)")
    audio = _samples.frames_by_channels(audio)
    feed = _native.Feed(_samples.whole_rate_hz(rate), audio.shape[1], keywords)
    for block in _samples.blocks(audio):
        feed.process(block)
    return feed.finish("array")
