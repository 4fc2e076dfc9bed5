"""Why something could not be measured. Audio that fails a spec raises nothing: its report says so."""


class LoudlineError(Exception):
    """The base of all of Loudline's exceptions."""


class UnreadableError(LoudlineError, OSError):
    """The file is missing, or the system cannot read it."""


class NotAudioError(LoudlineError):
    """The file is empty, or in no known audio format."""


class DamagedError(LoudlineError):
    """The file is corrupt or truncated."""


class UnsupportedError(LoudlineError):
    """The file holds something that Loudline cannot measure, such as encrypted audio."""


class FfmpegError(LoudlineError):
    """The job needs ffmpeg, which is missing or has failed."""


class SpecError(LoudlineError, ValueError):
    """The spec does not exist, or its file is wrong."""


class RequestError(LoudlineError, ValueError):
    """An option or an array is wrong, or does not fit the audio."""


class UnwritableError(LoudlineError, OSError):
    """The corrected copy cannot be written, or would replace its original."""


class AlreadyThereError(UnwritableError, FileExistsError):
    """A file has the corrected copy's name already, and was left alone."""
