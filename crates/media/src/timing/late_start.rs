//! A track that starts after its file does. Silence goes before it, so that its places are those of the picture.

use crate::FileError;
use crate::coded::CodedTrack;
use crate::track::{Block, Reader, Track};
use loudline_analysis::findings::{Detail, Findings};

/// Muxers offset tracks by a codec's delay, which is less than this.
const NEGLIGIBLE_S: f64 = 0.03;
/// A wrong timestamp could otherwise stand for years of silence.
const LATEST_S: f64 = 6.0 * 3600.0;
const BLOCK_FRAMES: u64 = 16_384;

struct LateStart {
    inner: Box<dyn Reader>,
    late_s: f64,
    silent_frames: u64,
    inner_findings: Findings,
}

pub fn delayed(mut track: Track, late_s: f64) -> Track {
    if late_s > LATEST_S {
        track.reader = Err(FileError::unsupported("its audio starts more than 6 hours into the file"));
    } else if late_s >= NEGLIGIBLE_S {
        let silent_frames = (late_s * f64::from(track.format.rate_hz)).round() as u64;
        track.findings.add(Detail::LateStart { late_s });
        track.reader = track.reader.map(|inner| -> Box<dyn Reader> {
            Box::new(LateStart { inner, late_s, silent_frames, inner_findings: Findings::default() })
        });
    }
    track
}

impl Reader for LateStart {
    fn into_coded(self: Box<Self>) -> Result<Option<CodedTrack>, FileError> {
        let mut coded = self.inner.into_coded()?;
        coded.iter_mut().for_each(|coded| {
            coded.first_frame = coded.first_frame.saturating_add_unsigned(self.silent_frames)
        });
        Ok(coded)
    }

    fn read(&mut self, block: &mut Block, findings: &mut Findings) -> Result<bool, FileError> {
        if self.silent_frames > 0 {
            let frames = self.silent_frames.min(BLOCK_FRAMES);
            self.silent_frames -= frames;
            for channel in block {
                channel.clear();
                channel.resize(frames as usize, 0.0);
            }
            return Ok(true);
        }
        let has_audio = self.inner.read(block, &mut self.inner_findings)?;
        if !has_audio {
            let mut found = std::mem::take(&mut self.inner_findings);
            for place in found.iter_mut().flat_map(|finding| &mut finding.places) {
                place.start_s += self.late_s;
                place.end_s += self.late_s;
            }
            findings.include(&found);
        }
        Ok(has_audio)
    }
}
