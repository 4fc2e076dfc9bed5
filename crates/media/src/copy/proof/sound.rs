//! The proof of the sound. Each channel of the copy must be that channel of the original under its gain, at no offset,
//! from the start to the same end.

use super::likeness::{Likeness, Unlike};
use crate::copy::{CopyError, Watch};
use crate::track::{Track, TrackFormat};
use crate::{Block, FileError};
use loudline_analysis::findings::Findings;

/// How far a copy's samples may lie from those that are expected.
#[derive(Clone, Copy)]
pub enum Allowance {
    Dither {
        bits: u32,
    },
    /// Floats are rounded, in the file or in its decoder.
    Rounding,
    /// Opus states its gain to a 256th of a decibel.
    Header,
    /// A lossy encoder keeps the likeness, and no sample.
    Encoding,
}

/// Replaces a block with the next audio. Returns false at the end.
pub trait Audio: FnMut(&mut Block) -> Result<bool, FileError> {}
impl<F: FnMut(&mut Block) -> Result<bool, FileError>> Audio for F {}

pub fn unproven(what: impl std::fmt::Display) -> CopyError {
    CopyError::cannot_keep(format!("in the copy, {what}"))
}

pub fn audio_of(track: Track) -> Result<impl Audio, FileError> {
    let (channels, mut reader) = (track.format.channels(), track.reader?);
    Ok(move |block: &mut Block| {
        block.resize(channels, Vec::new());
        reader.read(block, &mut Findings::default())
    })
}

pub fn compare(
    mut expected: impl Audio,
    mut copy: impl Audio,
    format: &TrackFormat,
    allowance: Allowance,
    watch: Watch,
) -> Result<(), CopyError> {
    let (channels, rate_hz) = (format.channels(), format.rate_hz);
    let mut likeness = Likeness::new(rate_hz, channels);
    let (mut blocks, mut used, mut frame) =
        ([vec![Vec::new(); channels], vec![Vec::new(); channels]], [0; 2], 0);
    let seconds = |frame: u64| frame as f64 / f64::from(rate_hz);
    let unlike = |Unlike { channel, frame, how }| {
        unproven(format!("channel {} {how} at {:.2} s", channel + 1, seconds(frame)))
    };
    loop {
        let mut has_more = [true; 2];
        while has_more[0] && used[0] == blocks[0][0].len() {
            (has_more[0], used[0]) = (expected(&mut blocks[0])?, 0);
        }
        while has_more[1] && used[1] == blocks[1][0].len() {
            (has_more[1], used[1]) = (copy(&mut blocks[1])?, 0);
        }
        match has_more {
            [true, true] => {}
            [false, false] => return likeness.finish().map_err(unlike),
            [true, false] => {
                return Err(unproven(format!("the sound would end early, at {:.3} s", seconds(frame))));
            }
            [false, true] => {
                return Err(unproven(format!(
                    "the sound would go on after its end at {:.3} s",
                    seconds(frame)
                )));
            }
        }
        let frames = (blocks[0][0].len() - used[0]).min(blocks[1][0].len() - used[1]);
        for (channel, pair) in blocks[0].iter().zip(&blocks[1]).enumerate() {
            let (wanted, found) = (&pair.0[used[0]..][..frames], &pair.1[used[1]..][..frames]);
            let stray = match allowance {
                // Dither reaches one step, and rounding half of another.
                Allowance::Dither { bits } => {
                    first_stray(wanted, found, 1.51 * (1.0 - bits as f32).exp2(), 3e-7)
                }
                Allowance::Rounding => first_stray(wanted, found, 1e-5, 1e-5),
                Allowance::Header => first_stray(wanted, found, 1e-6, 2.3e-4),
                Allowance::Encoding => {
                    likeness.take(channel, wanted, found);
                    None
                }
            };
            if let Some(offset) = stray {
                return Err(unlike(Unlike {
                    channel,
                    frame: frame + offset as u64,
                    how: "would have other samples".to_owned(),
                }));
            }
        }
        likeness.judge_what_is_whole().map_err(unlike)?;
        used = used.map(|used| used + frames);
        frame += frames as u64;
        watch(frame)?;
    }
}

/// Returns the first sample that differs by more than `floor` and this `share` of its size.
fn first_stray(wanted: &[f32], found: &[f32], floor: f32, share: f32) -> Option<usize> {
    let strays = || {
        wanted.iter().zip(found).map(|(wanted, found)| (wanted - found).abs() > floor + share * wanted.abs())
    };
    // With no early end, the first loop runs in lanes.
    strays().fold(false, |any, is_stray| any | is_stray).then(|| strays().position(|is_stray| is_stray))?
}
