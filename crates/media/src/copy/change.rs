//! What is done to each sample of a copy.

use super::requantise::Requantiser;
use super::{CopyError, Envelope, Overload, Watch};
use crate::{Block, Programme};
use std::io;
use std::ops::Range;

#[derive(Clone)]
pub struct Change<'a> {
    pub frames: u64,
    /// The channels to change, from 0. The others stay as they are.
    pub channels: &'a [usize],
    pub gain: f64,
    /// This and the envelope count the frames of the mix, which a stem begins `delay_frames` into.
    pub range: Range<i64>,
    pub envelope: Option<&'a Envelope>,
    pub delay_frames: i64,
    pub seed: u64,
}

impl Change<'_> {
    pub fn is_nothing(&self) -> bool {
        self.gain == 1.0 && self.envelope.is_none()
    }

    /// Returns `None` for a frame that stays as it is, and so needs no dither.
    pub(super) fn gain_at(&self, frame: u64) -> Option<f64> {
        let in_mix = self.delay_frames.saturating_add_unsigned(frame);
        let gain = self.gain * self.envelope.map_or(1.0, |envelope| envelope.gain_at(in_mix));
        Some(gain).filter(|&gain| gain != 1.0 && self.range.contains(&in_mix))
    }

    /// Decodes a programme, and gives `take` its changed samples, interleaved in this `order` of its channels.
    pub(super) fn apply(
        &self,
        programme: &mut Programme,
        order: &[usize],
        mut requantiser: Requantiser,
        watch: Watch,
        mut take: impl FnMut(&[u8]) -> io::Result<()>,
    ) -> Result<Option<Overload>, CopyError> {
        let width = requantiser.width;
        let (mut block, mut bytes, mut frame) = (Block::new(), Vec::new(), 0);
        while programme.read(&mut block)? {
            bytes.resize(block[0].len() * order.len() * width, 0);
            for (n, frame_bytes) in bytes.chunks_exact_mut(order.len() * width).enumerate() {
                let gain = self.gain_at(frame);
                for (out, &channel) in frame_bytes.chunks_exact_mut(width).zip(order) {
                    requantiser.write(block[channel][n].into(), gain, channel, frame, out);
                }
                frame += 1;
            }
            watch(frame)?;
            take(&bytes)?;
        }
        if frame != self.frames {
            return Err(CopyError::input_changed());
        }
        Ok(requantiser.overload)
    }
}
