//! Audio files, decoded as a stream.
//!
//! Uncompressed WAV, AIFF and CAF are read here: no crate takes all the forms of them that
//! recorders and DAWs write. Everything else goes through Symphonia.

mod aac;
mod adpcm;
mod aiff;
mod bext;
mod bytes;
mod caf;
mod channel_map;
mod codec;
mod container;
mod error;
mod file;
mod matroska;
mod mov_pcm;
mod mp4;
mod ogg;
mod opus;
mod pcm;
mod source;
mod vorbis;
mod wav;
mod wav_format;

pub use bext::StoredLoudness;
pub use error::FileError;
pub use file::{AudioFile, looks_like_audio, try_own_parsers};

use crate::delivery::Account;
use crate::meter::Layout;

/// One `Vec` a channel, all equally long.
pub type Block = Vec<Vec<f32>>;

/// What a file says of its audio.
#[derive(Clone, Debug, Default)]
pub struct Header {
    pub rate_hz: u32,
    pub channels: usize,
    /// `None` if the file does not say which channel is which.
    pub layout: Option<Layout>,
    pub stored_loudness: Option<StoredLoudness>,
    pub account: Account,
}

/// Gives a file's audio, a block at a time.
trait Reader {
    /// Replaces the contents of `block`. False at the end.
    fn read(&mut self, block: &mut Block) -> Result<bool, FileError>;
}

type Opened = Result<(Header, Box<dyn Reader>), FileError>;
