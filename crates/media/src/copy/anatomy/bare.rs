//! Streams that are frames with tags around them: FLAC, MPEG audio, ADTS and AC-3.

use super::walk::{PartPlace, Walk};
use super::{end_tags, setups, xing};
use crate::FileError;
use crate::container::{AC3, Kind};
use crate::copy::scope::KeptCodec;

pub fn is_bare(kind: Option<Kind>) -> bool {
    matches!(kind, Some(Kind::Flac | Kind::Mpeg | Kind::Adts | Kind::Foreign(AC3)))
}

pub fn walk(walk: &mut Walk, parts: &[PartPlace]) -> Result<(), FileError> {
    let mut gap_start = 0;
    for sound in walk.anatomy.sound.clone() {
        let mut gap = gap_start..sound.start;
        if let Some((number, part)) =
            parts.iter().enumerate().find(|(_, part)| part.place.start == sound.start)
        {
            if walk.scope.tracks[0].codec == KeptCodec::Flac {
                // The mark is followed by the header of the stream's description, which is 34 bytes long.
                let is_mark = |bytes: &[u8]| bytes.starts_with(b"fLaC") && bytes.ends_with(b"\0\0\x22");
                let mark = walk.source.bytes_at(gap.clone())?.windows(8).position(is_mark);
                gap.end =
                    gap.start + mark.ok_or_else(|| FileError::damaged("its FLAC header is corrupt"))? as u64;
                setups::flac_blocks(walk, gap.end + 4..sound.start, 0, number, Some(sound.start))?;
            } else {
                xing::walk(walk, gap.clone(), part)?;
            }
        }
        end_tags::walk(walk, gap)?;
        gap_start = sound.end;
    }
    end_tags::walk(walk, gap_start..u64::MAX)
}
