//! Where in a file a programme came from.

use loudline_analysis::time::timecode::FrameRate;

/// When a file says that it begins.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Start {
    pub since_midnight_s: f64,
    /// A timecode track has one, and a BWF's time reference has none.
    pub rate: Option<FrameRate>,
}

/// Both count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TrackChannel {
    pub track: usize,
    pub channel: usize,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Origin {
    /// The program that decoded it, if Loudline did not.
    pub decoder: Option<String>,
    /// The numbers of the tracks and channels, from 1, as the flags take them.
    pub tracks: Vec<usize>,
    pub channels: Vec<usize>,
    /// The same channels, by their tracks. These do not depend on which other tracks could be read.
    pub track_channels: Vec<TrackChannel>,
    pub start: Option<Start>,
    /// The rate of the file's own timecode, or else that of its picture.
    pub frame_rate: Option<FrameRate>,
    /// The file says that it is made to loop.
    pub is_loop: bool,
}
