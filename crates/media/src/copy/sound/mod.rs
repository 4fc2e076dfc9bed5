//! A track's new sound, by each method.

mod ac3;
mod channel_order;
mod encoded;
mod flac;
mod in_place;
mod recipe;
mod renewal;
mod survey;

pub use in_place::in_place;
pub use recipe::lames_gain;
pub use renewal::Renewal;
pub use survey::{Survey, survey};

use super::scope::{ChangedTrack, KeptCodec, Method};
use super::{CopyError, Original, Watch};
use std::path::Path;

/// Makes whatever of a track cannot be changed where it lies.
pub fn renew(
    original: &Original,
    track: &ChangedTrack,
    seed: u64,
    folder: &Path,
    watch: Watch,
) -> Result<Renewal, CopyError> {
    match track.codec {
        KeptCodec::Flac => flac::encode(original, track, seed, folder, watch),
        _ if track.is_repacked() => encoded::encode(original, track, seed, folder, watch),
        _ if track.method == Method::Header => {
            Ok(Renewal { header_gain_db: track.changes.list[0].0.gain_db, ..Renewal::default() })
        }
        _ => Ok(Renewal::default()),
    }
}
