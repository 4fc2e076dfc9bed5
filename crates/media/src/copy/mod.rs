//! Copies of audio at another gain, written as a stream.

mod change;
mod draft;
mod encoded;
mod flac;
mod limiter;
mod new_wav;
mod requantise;
mod same_format;
mod tags;

pub use crate::container::ffmpeg::remux::EncoderFigures;
pub use change::Change;
pub use draft::{CopyError, Draft, Overload, Watch, byte_for_byte};
pub use encoded::through_ffmpeg;
pub use flac::to_flac;
pub use limiter::{Envelope, PeakMap};
pub use new_wav::{has_mask, to_wav};
pub use same_format::in_same_format;
