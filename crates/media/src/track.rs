//! One audio track of a file, and the way to read it.

use super::FileError;
use super::track_coding::TrackCoding;
use crate::coded::CodedTrack;
use crate::layout::role::Role;
use loudline_analysis::findings::Findings;
use loudline_engine::meter::grid::Grid;

/// The most channels in a file. A programme is picked from them.
pub const MAX_FILE_CHANNELS: usize = 128;

/// One `Vec` a channel, all equally long.
pub type Block = Vec<Vec<f32>>;

/// Gives a track's audio, a block at a time.
pub trait Reader {
    /// Replaces the contents of `block`, which has a `Vec` for each channel. Returns false at the end. Whatever
    /// is passed over becomes a finding.
    fn read(&mut self, block: &mut Block, findings: &mut Findings) -> Result<bool, FileError>;

    /// Gives the packets in place of the audio, if their places are known. Nothing must have been read.
    fn into_coded(self: Box<Self>) -> Result<Option<CodedTrack>, FileError> {
        Ok(None)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct TrackFormat {
    pub rate_hz: u32,
    /// The role of each channel.
    pub roles: Vec<Role>,
}

impl TrackFormat {
    /// Refuses what cannot be measured before anything is sized by it.
    pub fn new(rate_hz: u64, channels: u64) -> Result<Self, FileError> {
        let rate_hz = u32::try_from(rate_hz).unwrap_or(u32::MAX);
        Grid::new(rate_hz)?;
        if !(1..=MAX_FILE_CHANNELS as u64).contains(&channels) {
            let limit =
                format!("{channels} channels cannot be read: there must be from 1 to {MAX_FILE_CHANNELS}");
            return Err(FileError::unsupported(limit));
        }
        Ok(Self { rate_hz, roles: vec![Role::Unnamed; channels as usize] })
    }

    pub fn channels(&self) -> usize {
        self.roles.len()
    }

    /// Takes the roles only if there is one for each channel.
    pub fn named(mut self, roles: Vec<Role>) -> Self {
        if roles.len() == self.channels() {
            self.roles = roles;
        }
        self
    }
}

pub struct Track {
    pub format: TrackFormat,
    /// A track that is joined from mono files has each one's.
    pub codings: Vec<TrackCoding>,
    pub title: Option<String>,
    /// The roles that the container gives PCM. ffmpeg before version 7 forgets their order.
    pub pcm_roles: Vec<Role>,
    /// A track that cannot be read matters only if it is wanted.
    pub reader: Result<Box<dyn Reader>, FileError>,
    pub findings: Findings,
}

impl Track {
    pub fn new(format: TrackFormat, reader: impl Reader + 'static) -> Self {
        Self::with(format, Ok(Box::new(reader)))
    }

    pub fn unreadable(cause: FileError) -> Self {
        Self::with(TrackFormat { rate_hz: 48_000, roles: vec![Role::Unnamed] }, Err(cause))
    }

    fn with(format: TrackFormat, reader: Result<Box<dyn Reader>, FileError>) -> Self {
        Self {
            format,
            codings: Vec::new(),
            title: None,
            pcm_roles: Vec::new(),
            reader,
            findings: Findings::default(),
        }
    }

    /// A container's labels stand where the codec has none, or only takes mono or stereo for granted.
    pub fn labelled(mut self, roles: Vec<Role>) -> Self {
        let is_unnamed = self.format.roles.iter().all(|&role| role == Role::Unnamed);
        if is_unnamed || self.format.channels() <= 2 || roles.contains(&Role::Ambisonic) {
            self.format = self.format.named(roles);
        }
        self
    }
}

/// Refuses a file with more audio tracks than can be read. To leave the rest out would hide their sound.
pub fn check_track_count(tracks: usize) -> Result<(), FileError> {
    if tracks > MAX_FILE_CHANNELS {
        return Err(FileError::unsupported(format!(
            "it has more audio tracks than the limit of {MAX_FILE_CHANNELS}"
        )));
    }
    Ok(())
}
