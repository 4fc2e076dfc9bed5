//! From the library's errors to the package's exceptions.

use loudline_meter::check::{Error, ErrorKind};
use pyo3::{PyErr, import_exception};

import_exception!(loudline, LoudlineError);
import_exception!(loudline, UnreadableError);
import_exception!(loudline, NotAudioError);
import_exception!(loudline, FfmpegError);
import_exception!(loudline, UnsupportedError);
import_exception!(loudline, DamagedError);
import_exception!(loudline, SpecError);
import_exception!(loudline, RequestError);
import_exception!(loudline, UnwritableError);
import_exception!(loudline, AlreadyThereError);

pub fn of_check(error: &Error) -> PyErr {
    let message = error.to_string();
    match error.kind() {
        ErrorKind::Unreadable => UnreadableError::new_err(message),
        ErrorKind::NotAudio => NotAudioError::new_err(message),
        ErrorKind::NeedsFfmpeg | ErrorKind::FfmpegFailed => FfmpegError::new_err(message),
        ErrorKind::Unsupported => UnsupportedError::new_err(message),
        ErrorKind::Damaged => DamagedError::new_err(message),
        ErrorKind::InvalidSpec => SpecError::new_err(message),
        ErrorKind::InvalidRequest => RequestError::new_err(message),
        ErrorKind::Unwritable => UnwritableError::new_err(message),
        ErrorKind::AlreadyThere => AlreadyThereError::new_err(message),
        _ => LoudlineError::new_err(message),
    }
}

pub fn of_request(cause: impl ToString) -> PyErr {
    RequestError::new_err(cause.to_string())
}
