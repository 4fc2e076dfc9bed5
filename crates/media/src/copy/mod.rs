//! Copies of audio at another gain, written as a stream.
//!
//! A copy that keeps its format is its original's bytes with some of them replaced. `sound` makes the new audio,
//! `anatomy` finds all that must change with it, and `proof` holds the result against the original.

mod anatomy;
mod change;
mod claims;
mod converted;
mod draft;
mod format;
mod limiter;
mod new_wav;
mod original;
mod proof;
mod requantise;
mod scope;
mod sound;
mod splices;
mod writing;

pub use change::{Change, STEP_DB};
pub use converted::{convert, prove_converted};
pub use draft::{CopyError, Draft, Overload, Watch};
pub use format::{Conversion, CopyFormat, CopyFormatInternals, FormatLimits};
pub use limiter::{Envelope, PeakMap};
pub use new_wav::{has_mask, prove_wav, to_wav};
pub use original::{LeftSound, Original};
pub use scope::Method;
