//! What is done to each sample of a copy.

use super::Envelope;
use crate::{Block, TrackChannel};
use std::ops::Range;
use std::sync::Arc;

/// The global gain of MP3 and AAC moves in fourth roots of two.
pub const STEP_DB: f64 = 1.505_149_978_319_906;

/// The change to one mix of a file.
#[derive(Clone, Default)]
pub struct Change {
    /// Any other channels stay as they are.
    pub channels: Vec<TrackChannel>,
    pub gain_db: f64,
    /// The gain is so many whole steps, and they are to be used.
    pub steps: Option<i32>,
    /// These frames keep their level. They and the envelope count those of the mix, which a stem begins `delay_frames` into.
    pub spared: Vec<Range<i64>>,
    pub envelope: Option<Arc<Envelope>>,
    pub delay_frames: i64,
    /// The loudness that the copy is to have, which AC-3 states.
    pub lufs: Option<f64>,
}

impl Change {
    pub fn is_nothing(&self) -> bool {
        self.gain_db == 0.0 && self.envelope.is_none()
    }

    pub(super) fn is_steady(&self) -> bool {
        self.spared.is_empty() && self.envelope.is_none()
    }

    /// Fills in the gain of each frame from `first_frame` on. It is exactly 1 for a frame that stays as it is.
    pub(super) fn gains(&self, first_frame: i64, gains: &mut [f64]) {
        let first = first_frame.saturating_add(self.delay_frames);
        gains.fill(10_f64.powf(self.gain_db / 20.0));
        if let Some(envelope) = &self.envelope {
            envelope.apply_to(first, gains);
        }
        for spared in &self.spared {
            let [start, end] = [spared.start, spared.end]
                .map(|frame| frame.saturating_sub(first).clamp(0, gains.len() as i64) as usize);
            gains[start..end.max(start)].fill(1.0);
        }
    }
}

/// The changes that bear on one track, each with its channels there.
#[derive(Clone, Default)]
pub struct TrackChanges<'a> {
    pub list: Vec<(&'a Change, Vec<usize>)>,
    gains: Vec<f64>,
}

impl<'a> TrackChanges<'a> {
    pub fn of(changes: &'a [Change], track: usize) -> Self {
        let in_track = |change: &'a Change| {
            let own = change.channels.iter().filter(|place| place.track == track);
            (change, Vec::from_iter(own.map(|place| place.channel)))
        };
        let list = changes.iter().filter(|change| !change.is_nothing()).map(in_track);
        Self { list: list.filter(|(_, channels)| !channels.is_empty()).collect(), gains: Vec::new() }
    }

    pub fn of_all(change: &'a Change, channels: usize) -> Self {
        Self { list: vec![(change, (0..channels).collect())], gains: Vec::new() }
    }

    /// Calls `apply` with each changed channel, and its gains for these frames.
    pub fn for_each(&mut self, first_frame: i64, frames: usize, mut apply: impl FnMut(usize, &[f64])) {
        self.gains.resize(frames, 1.0);
        for (change, channels) in &self.list {
            change.gains(first_frame, &mut self.gains);
            channels.iter().for_each(|&channel| apply(channel, &self.gains));
        }
    }

    pub fn apply_to(&mut self, block: &mut Block, first_frame: i64) {
        self.for_each(first_frame, block[0].len(), |channel, gains| {
            for (sample, gain) in block[channel].iter_mut().zip(gains) {
                *sample = (f64::from(*sample) * gain) as f32;
            }
        });
    }
}
