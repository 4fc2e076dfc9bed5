//! The part of a block that lies past the end of the host's loop.
//!
//! Some hosts do not split the block in which their loop wraps, so that part is really the loop's start.
//! Others state a loop and play straight through its end, as in a render. Only the next block's position
//! tells which it was, so the part is held back until then.

use super::position::Transport;
use loudline_engine::meter::MAX_CHANNELS;
use std::ops::Range;

/// A longer part is placed at once, by the stated loop.
const MAX_HELD_FRAMES: usize = 8192;

/// A shorter loop is a host's mistake, and would cut the audio into scraps.
const SHORTEST_LOOP_FRAMES: i64 = 64;

/// Where a block meets the end of its loop.
#[derive(Clone)]
pub struct Wrap {
    pub frames_before: usize,
    pub looped: Range<i64>,
}

impl Wrap {
    /// Returns `None` unless the loop ends inside a block of `frames` that begins at `start`.
    pub fn inside(start: i64, frames: usize, transport: &Transport) -> Option<Self> {
        let looped = transport.loop_frames.clone()?;
        let frames_before = usize::try_from(looped.end.checked_sub(start)?).ok()?;
        let is_loop = looped.end.checked_sub(looped.start)? >= SHORTEST_LOOP_FRAMES;
        (is_loop && (1..frames).contains(&frames_before)).then_some(Self { frames_before, looped })
    }

    /// Returns where the audio after the loop's end lies, going by what the host has stated.
    pub fn stated_start(&self, transport: &Transport) -> i64 {
        if transport.is_offline { self.looped.end } else { self.looped.start }
    }
}

pub struct HeldPart {
    pub frames: usize,
    pub wrap: Wrap,
    pub transport: Transport,
}

impl HeldPart {
    /// Returns where the part lies, given the next block's position and how far off the host's positions may be.
    pub fn start(&self, next_position: Option<i64>, tolerance_frames: i64) -> i64 {
        let (Range { start, end }, frames) = (self.wrap.looped.clone(), self.frames as i64);
        let shown_start = next_position.map(|position| position - frames);
        if frames <= tolerance_frames && shown_start != Some(start) {
            // The host did split its block, and only rounding made it seem to run past the end.
            return end;
        }
        let half_loop = (end - start) / 2;
        match shown_start {
            Some(shown) if (shown - end).abs() < half_loop => end,
            // A loop that is stated in beats begins elsewhere if the tempo changes inside it.
            Some(shown) if shown.abs_diff(start) <= half_loop.unsigned_abs() => shown,
            _ => self.wrap.stated_start(&self.transport),
        }
    }
}

/// The samples of a held part, one channel after another.
#[derive(Default)]
pub struct HeldAudio(Vec<f32>);

impl HeldAudio {
    /// This allocates, so it must not run on the audio thread.
    pub fn for_channels(channels: usize) -> Self {
        Self(vec![0.0; channels.min(MAX_CHANNELS) * MAX_HELD_FRAMES])
    }

    /// Returns false if the audio does not fit.
    pub fn hold<C: AsRef<[f32]>>(&mut self, audio: &[C], frames: Range<usize>) -> bool {
        if frames.len() > MAX_HELD_FRAMES || audio.len() * MAX_HELD_FRAMES != self.0.len() {
            return false;
        }
        for (held, channel) in self.0.chunks_mut(MAX_HELD_FRAMES).zip(audio) {
            held[..frames.len()].copy_from_slice(&channel.as_ref()[frames.clone()]);
        }
        true
    }

    pub fn channels(&self) -> &[[f32; MAX_HELD_FRAMES]] {
        self.0.as_chunks().0
    }
}
