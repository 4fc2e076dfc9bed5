//! One track being read, and which of its channels have had sound.

use crate::FileError;
use crate::sound::sounds;
use crate::track::{Block, Reader};
use loudline_analysis::findings::Findings;

pub struct Lane {
    pub track: usize,
    pub rate_hz: u32,
    pub findings: Findings,
    pub block: Block,
    /// How many of the block's frames have been handed on.
    pub used_frames: usize,
    pub frames: u64,
    /// Whether each channel has had sound. One that is not watched counts as having it from the start.
    pub has_sound: Vec<bool>,
    /// This is `None` once it has ended.
    reader: Option<Box<dyn Reader>>,
}

impl Lane {
    pub fn new(
        track: usize,
        rate_hz: u32,
        channels: usize,
        reader: Box<dyn Reader>,
        findings: Findings,
    ) -> Self {
        let (block, has_sound) = (vec![Vec::new(); channels], vec![true; channels]);
        Self { track, rate_hz, findings, block, used_frames: 0, frames: 0, has_sound, reader: Some(reader) }
    }

    pub fn is_open(&self) -> bool {
        self.reader.is_some()
    }

    pub fn close(&mut self) {
        self.reader = None;
    }

    pub fn frames_ahead(&self) -> usize {
        self.block[0].len() - self.used_frames
    }

    pub fn read_s(&self) -> f64 {
        self.frames as f64 / f64::from(self.rate_hz)
    }

    /// Replaces the block with the next one that has audio, or with an empty one at the end.
    pub fn advance(&mut self) -> Result<(), FileError> {
        self.used_frames = 0;
        while let Some(reader) = &mut self.reader {
            if !reader.read(&mut self.block, &mut self.findings)? {
                self.close();
            } else if !self.block[0].is_empty() {
                self.frames += self.block[0].len() as u64;
                for (has_sound, samples) in self.has_sound.iter_mut().zip(&self.block) {
                    *has_sound = *has_sound || sounds(samples);
                }
                return Ok(());
            }
        }
        self.block.iter_mut().for_each(Vec::clear);
        Ok(())
    }
}
