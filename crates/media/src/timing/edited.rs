//! A track of which the container plays only a stretch.

use crate::FileError;
use crate::coded::CodedTrack;
use crate::decoded::MAX_PADDING_FRAMES;
use crate::sound::{peak, sounds};
use crate::track::{Block, Reader, Track};
use loudline_analysis::findings::{Detail, Effect, Findings, Trim};

/// This ratio is 1 dB.
const LOUDER: f32 = 1.122;

#[derive(Clone, Copy, Debug, Default)]
pub struct Edit {
    pub skip_frames: u64,
    pub keep_frames: Option<u64>,
}

struct Edited {
    inner: Box<dyn Reader>,
    edit: Edit,
    /// The edit skips more than an encoder adds.
    has_lead_in: bool,
    rate_hz: u32,
    frames: u64,
    lead_in_peak: f32,
    kept_peak: f32,
    tail_has_sound: bool,
}

impl Edit {
    /// `codec_delay_frames` are those that every decoder drops, so skipping them hides nothing.
    pub fn applied_to(self, mut track: Track, codec_delay_frames: u64) -> Track {
        let rate_hz = track.format.rate_hz;
        let edited = |inner| -> Box<dyn Reader> {
            Box::new(Edited {
                inner,
                edit: self,
                has_lead_in: self.skip_frames > MAX_PADDING_FRAMES.max(codec_delay_frames),
                rate_hz,
                frames: 0,
                lead_in_peak: 0.0,
                kept_peak: 0.0,
                tail_has_sound: false,
            })
        };
        track.reader = track.reader.map(edited);
        track
    }

    fn end_frame(self) -> u64 {
        self.skip_frames.saturating_add(self.keep_frames.unwrap_or(u64::MAX))
    }
}

impl Edited {
    /// Reports the audio that the edit leaves out. A cut by stream copy leaves a lead-in that no player plays.
    /// But a wrong edit must not hide the loud part of a programme, and not every player obeys an edit's end.
    fn report_the_rest(&self, findings: &mut Findings) {
        let seconds = |frames: u64| frames as f64 / f64::from(self.rate_hz);
        if self.has_lead_in {
            let length_s = seconds(self.edit.skip_frames);
            if self.lead_in_peak > LOUDER * self.kept_peak {
                findings.add(Detail::Trimmed { trim: Trim::LoudLeadIn, length_s });
            } else {
                findings.add(Detail::Trimmed { trim: Trim::LeadIn, length_s }.with_effect(Effect::Note));
            }
        }
        if self.tail_has_sound {
            let length_s = seconds(self.frames - self.edit.end_frame());
            findings.add(Detail::Trimmed { trim: Trim::SoundAfterEnd, length_s });
        }
    }
}

impl Reader for Edited {
    fn into_coded(self: Box<Self>) -> Result<Option<CodedTrack>, FileError> {
        let mut coded = self.inner.into_coded()?;
        coded.iter_mut().for_each(|coded| {
            coded.first_frame = coded.first_frame.saturating_sub_unsigned(self.edit.skip_frames)
        });
        Ok(coded)
    }

    fn read(&mut self, block: &mut Block, findings: &mut Findings) -> Result<bool, FileError> {
        if !self.inner.read(block, findings)? {
            self.report_the_rest(findings);
            return Ok(false);
        }
        let length = block[0].len();
        let place = |frame: u64| frame.saturating_sub(self.frames).min(length as u64) as usize;
        let (start, end) = (place(self.edit.skip_frames), place(self.edit.end_frame()));
        let beyond_padding = place(self.edit.end_frame().saturating_add(MAX_PADDING_FRAMES));
        for samples in block {
            if self.has_lead_in {
                self.lead_in_peak = self.lead_in_peak.max(peak(&samples[..start]));
                self.kept_peak = self.kept_peak.max(peak(&samples[start..end]));
            }
            self.tail_has_sound |= sounds(&samples[beyond_padding..]);
            samples.truncate(end);
            samples.drain(..start);
        }
        self.frames += length as u64;
        Ok(true)
    }
}
