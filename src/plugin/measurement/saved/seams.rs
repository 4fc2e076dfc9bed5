//! The seams between passes. Places are frames at the measurement's rate, and peaks are magnitudes.

use crate::plugin::measurement::seams::{MAX_SCRAPS, Scrap, Seam, Seams, SeamsState};
use crate::plugin::shared::event::EDGE_FRAMES;
use base64::prelude::{BASE64_STANDARD, Engine};
use loudline_analysis::timeline::Timeline;
use loudline_engine::dsp::front_end::usable;
use loudline_engine::meter::grid::Grid;
use serde::{Deserialize, Serialize};

/// No position that a host can give lies further out, and arithmetic within this cannot overflow.
const MAX_FRAME: u64 = 1 << 48;

#[derive(Serialize, Deserialize)]
pub struct SavedSeams {
    /// Each stretch that was played has its first frame and the one after its last.
    heard: Vec<[i64; 2]>,
    changed: Vec<SavedSeam>,
    scraps: Vec<SavedScrap>,
}

#[derive(Serialize, Deserialize)]
struct SavedSeam {
    frame: i64,
    older_peak: f32,
    most_true_peak: Option<f32>,
}

#[derive(Serialize, Deserialize)]
struct SavedScrap {
    first_frame: i64,
    /// Little-endian floats in base64, one channel after another.
    samples: String,
}

impl SavedSeams {
    pub fn of(seams: &Seams, timeline: &Timeline) -> Self {
        let SeamsState { heard, changed, scraps } = seams.state(timeline);
        let saved_seam = |(frame, seam): (i64, Seam)| SavedSeam {
            frame,
            older_peak: seam.older_peak,
            most_true_peak: seam.most_true_peak,
        };
        Self {
            heard: heard.into_iter().map(|frames| [frames.start, frames.end]).collect(),
            changed: changed.into_iter().map(saved_seam).collect(),
            scraps: scraps.iter().map(SavedScrap::of).collect(),
        }
    }

    /// Returns `None` if anything in it is impossible.
    pub fn read(self, grid: Grid, channels: usize) -> Option<Seams> {
        let of_seams = self.changed.iter().map(|seam| seam.frame);
        let of_scraps = self.scraps.iter().map(|scrap| scrap.first_frame);
        let mut frames = self.heard.iter().flatten().copied().chain(of_seams).chain(of_scraps);
        let mut peaks =
            self.changed.iter().flat_map(|seam| seam.most_true_peak.into_iter().chain([seam.older_peak]));
        let is_sane = frames.all(|frame| frame.unsigned_abs() < MAX_FRAME)
            && peaks.all(|peak| (0.0..1e7).contains(&peak))
            && self.heard.as_flattened().is_sorted()
            && self.scraps.len() <= MAX_SCRAPS;
        if !is_sane {
            return None;
        }
        let seam = |&SavedSeam { frame, older_peak, most_true_peak }: &SavedSeam| {
            (frame, Seam { is_changed: true, older_peak, most_true_peak, ..Seam::default() })
        };
        let state = SeamsState {
            heard: self.heard.iter().map(|&[start, end]| start..end).collect(),
            changed: self.changed.iter().map(seam).collect(),
            scraps: self.scraps.iter().map(|scrap| scrap.read(channels)).collect::<Option<_>>()?,
        };
        Some(Seams::restored(state, grid))
    }
}

impl SavedScrap {
    fn of(scrap: &Scrap) -> Self {
        let bytes: Vec<u8> =
            scrap.channels.iter().flatten().flat_map(|sample| sample.to_le_bytes()).collect();
        Self { first_frame: scrap.first_frame, samples: BASE64_STANDARD.encode(bytes) }
    }

    fn read(&self, channels: usize) -> Option<Scrap> {
        let bytes = BASE64_STANDARD.decode(&self.samples).ok()?;
        let frames = bytes.len() / (4 * channels);
        if !(1..=EDGE_FRAMES).contains(&frames) || bytes.len() != 4 * channels * frames {
            return None;
        }
        let samples: Vec<f32> =
            bytes.as_chunks().0.iter().map(|&bytes| usable(f32::from_le_bytes(bytes))).collect();
        Some(Scrap {
            first_frame: self.first_frame,
            channels: samples.chunks(frames).map(<[f32]>::to_vec).collect(),
        })
    }
}
