//! What the audio thread sends to the takes, through a wait-free ring.

use super::generation::Generation;
use loudline_analysis::evidence::Seen;
use loudline_analysis::time::{HostClock, Stretch};
use loudline_engine::meter::Layout;
use loudline_engine::meter::options::{Ballistics, Options};
use loudline_engine::meter::slice::{Peaks, Slice};
use loudline_engine::meter::slicer::Edge;
use std::hash::{DefaultHasher, Hash, Hasher};

/// The ring holds 25 minutes of stereo, which is a third of a second of the fastest bounce.
pub const RING_EVENTS: usize = 18_000;

/// This many frames are kept of each end of a pass: all that the true peak needs to reconstruct across a cut.
pub const EDGE_FRAMES: usize = 72;

/// An event with this many samples is no larger than one with a slice.
pub const SAMPLES_PER_EVENT: usize = 9;

/// What cannot change within one measurement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Setup {
    pub layout: Layout,
    pub by_position: bool,
    pub include_lfe: bool,
    pub ballistics: Ballistics,
}

impl Setup {
    /// Returns a hash that fits in an atomic. It is never saved.
    pub fn key(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.hash(&mut hasher);
        hasher.finish()
    }

    pub fn applied_to(&self, mut options: Options) -> Options {
        options.include_lfe = self.include_lfe;
        options.ballistics = self.ballistics;
        options
    }
}

/// A stretch of the host's time that it played without a break.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Run {
    pub span: Stretch<HostClock>,
    pub kind: RunKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RunKind {
    Measured,
    /// It was measured while the position ran faster or slower than the audio.
    OffSpeed,
    /// The user left it out.
    Paused,
}

#[derive(Clone, Copy)]
pub enum Event {
    /// What follows belongs to this generation.
    Begin(Generation),
    /// An offline render begins, whether or not any of it will be measured.
    RenderBegins,
    /// A pass over the programme begins.
    Pass {
        setup: Setup,
        rate_hz: u32,
    },
    /// Unbroken audio begins at this frame of the measurement.
    Cut {
        frame: i64,
        before: Edge,
        /// This is false if the frames around it are from unrelated places, as at a loop in Transport mode.
        joins_neighbours: bool,
    },
    /// The next of a channel's samples, for the `Head` or the `Tail` that follows.
    EdgeSamples {
        channel: u8,
        count: u8,
        samples: [f32; SAMPLES_PER_EVENT],
    },
    /// The samples were the first after the cut.
    Head,
    /// The samples were the last before this frame. The audio may yet go on from there unbroken.
    Tail {
        frame: i64,
        after: Edge,
    },
    /// From `start_s` of the measurement on, the host's time is `offset_s` ahead of it, or does not move.
    Leg {
        start_s: f64,
        offset_s: Option<f64>,
    },
    /// The host gives its position only in beats, and this is a tempo by which that was converted.
    Tempo {
        bpm: f64,
    },
    /// A slice, and the channel with its highest true peak.
    Slice(Slice, u8),
    /// What a detector saw. It comes ahead of its slice.
    Seen(Seen),
    /// Audio that the host played again, which does not count twice, has this higher peak.
    RepeatedPeak {
        index: i64,
        channel: u8,
        peaks: Peaks,
    },
    /// A run so far. The slices that follow go on with it.
    Playing(Run),
    /// A run has ended.
    Played(Run),
    /// Audio came that could not be measured. It lies on the host's time if the measurement follows that.
    Missed(Stretch<HostClock>),
    /// This many slices found the ring full.
    Lost(u32),
    /// A channel's highest peaks so far in this pass.
    Channel(u8, Peaks),
    Stop {
        was_offline: bool,
    },
}
