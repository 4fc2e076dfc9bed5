//! Finds the bytes of a file that may differ in its copy. Each container has a walk that does so, and both the
//! writer and the proof go by what it finds.

mod bare;
mod chunks;
mod end_tags;
mod fields;
mod matroska;
mod matroska_blocks;
mod mp4;
mod mp4_tags;
mod ogg;
mod repacked;
mod setups;
mod walk;
mod xing;

pub use fields::{Checksum, Pointer, Table};
pub use repacked::Repacked;
pub use xing::state_length as state_mp3_length;

use super::scope::{Packing, Scope};
use super::sound::Renewal;
use super::splices::{Overwrite, Splice};
use super::{CopyError, Original};
use crate::FileError;
use crate::container::Kind;
use crate::io::source::Source;
use std::hash::DefaultHasher;
use std::ops::Range;
use std::path::Path;
use walk::Walk;

#[derive(Default)]
pub struct Anatomy {
    /// Where the changed tracks' packets lie, with any framing that must change with them.
    pub sound: Vec<Range<u64>>,
    /// A digest of what lies in those places and must not change, such as timestamps and tags.
    pub among_the_sound: DefaultHasher,
    pub tables: Vec<Table>,
    /// These are looked for only if bytes may move.
    pub pointers: Vec<Pointer>,
    pub checksums: Vec<Checksum>,
    /// These take the claims out and put a WAV's header right, the first with no change of size.
    pub overwrites: Vec<Overwrite>,
    pub mends: Vec<Splice>,
    /// Where the fixed part of a `bext` chunk ends, or would if it were added.
    pub bext_end: Option<u64>,
    /// A part that has offsets which we cannot renew.
    pub immovable: Option<&'static str>,
    /// The numbers that Matroska's blocks know the changed tracks by, and its timestamps' unit.
    block_tracks: Vec<u64>,
    unit_s: f64,
}

/// `path` is the original, or its copy.
pub fn of(original: &Original, path: &Path, scope: &Scope) -> Result<Anatomy, CopyError> {
    let mut walk =
        Walk { source: Source::open(path).map_err(FileError::from)?, scope, anatomy: Anatomy::default() };
    Kind::of(&mut walk.source).map_err(FileError::from)?;
    let start = walk.source.position();
    let parts = match original.kind {
        Some(Kind::Matroska | Kind::Ogg) => Vec::new(),
        _ => walk.find_packets(original, path)?,
    };
    let end = match original.kind {
        Some(Kind::Wav | Kind::Aiff | Kind::Caf) => Some(chunks::walk(&mut walk, start)?),
        Some(Kind::Mp4) => Some(mp4::walk(&mut walk, start)?),
        Some(Kind::Matroska) => Some(matroska::walk(&mut walk, start)?),
        Some(Kind::Ogg) => Some(ogg::walk(&mut walk, start)?),
        _ if bare::is_bare(original.kind) => bare::walk(&mut walk, &parts).map(|()| None)?,
        _ => {
            walk.anatomy.immovable = Some("its container");
            None
        }
    };
    for place in end.into_iter().flat_map(|end| [0..start, end..u64::MAX]) {
        end_tags::walk(&mut walk, place)?;
    }
    walk.anatomy.overwrites.sort_by_key(|overwrite| overwrite.start);
    Ok(walk.anatomy)
}

/// Puts each new packet in its container's framing.
pub fn repack(
    original: &Original,
    scope: &Scope,
    anatomy: &Anatomy,
    renewals: &mut [Renewal],
    repacked: &mut Repacked,
) -> Result<(), CopyError> {
    let source = Source::open(&original.path).map_err(FileError::from)?;
    match original.kind {
        Some(Kind::Ogg) if !scope.tracks.is_empty() => return ogg::repack(source, scope, renewals, repacked),
        Some(Kind::Matroska) if scope.resizes() => {
            return matroska_blocks::repack(source, scope, anatomy, renewals, repacked);
        }
        _ => {}
    }
    for (track, renewal) in scope.tracks.iter().zip(renewals).filter(|(track, _)| track.is_repacked()) {
        if track.packing == Packing::Reframed {
            return Err(CopyError::cannot_keep(
                "its packets differ in length, and new ones would not fit its table of times",
            ));
        }
        let mut old = original.packets_of(&original.path, track.index)?;
        while old.next_of_any_part()? {
            repacked.replace(old.packet.place.clone(), &renewal.take()?.0)?;
        }
    }
    Ok(())
}
