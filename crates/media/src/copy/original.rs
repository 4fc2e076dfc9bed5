//! A file that is to be copied in its own format.

use super::CopyError;
use super::change::{Change, TrackChanges};
use super::requantise::Interleaved;
use super::scope::{ChangedTrack, KeptCodec, Packing, Scope};
use super::sound::Survey;
use crate::codec::CodecSetup;
use crate::coded::CodedTrack;
use crate::container::Kind;
use crate::io::source::Source;
use crate::sound::sounds;
use crate::track::Track;
use crate::{AudioFile, Ffmpeg, FileError, TrackChannel};
use loudline_analysis::findings::Findings;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

pub(super) struct Outline {
    pub channels: usize,
    /// The error names a codec that cannot be kept.
    codec: Result<KeptCodec, String>,
    /// The bits of a lossless sample that is not a float.
    pub bits: Option<u32>,
}

pub struct Original {
    pub(super) path: PathBuf,
    pub(super) ffmpeg: Ffmpeg,
    pub(super) kind: Option<Kind>,
    pub(super) tracks: Vec<Outline>,
    /// What encoding a track has shown is kept for the next try at it.
    surveys: Mutex<BTreeMap<usize, Vec<Survey>>>,
}

/// The sound of a file that no change bears on, counted from 0.
#[derive(Clone, Debug, PartialEq)]
pub enum LeftSound {
    Tracks(Vec<usize>),
    /// These are numbered on through all the tracks.
    Channels(Vec<usize>),
}

fn outline(track: Track, stated_bits: Option<u64>, is_foreign: bool) -> Outline {
    let (channels, coding) = (track.format.channels(), track.codings.first().cloned().unwrap_or_default());
    let mut bits = coding.bit_depth.map(|bits| {
        stated_bits.filter(|stated| (2..bits.into()).contains(stated)).map_or(bits, |stated| stated as u32)
    });
    let codec = match (coding.codec.as_str(), track.reader) {
        (_, Err(cause)) => Err(cause.to_string()),
        ("pcm", Ok(reader)) => match reader.into_coded().ok().flatten().map(|coded| coded.setup) {
            Some(CodecSetup::Pcm(coding, _)) if let Some(stored) = Interleaved::new(coding, channels) => {
                bits = bits.filter(|_| !stored.is_float());
                Ok(KeptCodec::Pcm)
            }
            Some(CodecSetup::Aes3) => Ok(KeptCodec::Pcm),
            _ => Err("Loudline does not write this rare kind of PCM".to_owned()),
        },
        ("ac3", _) => Ok(KeptCodec::Ac3),
        ("aac", _) if is_foreign => {
            Err("only plain AAC-LC can be changed, in an MP4 with one edit, in Matroska or bare".to_owned())
        }
        (name, _) if is_foreign => {
            Err(format!("Loudline cannot write {} into this container", name.to_uppercase()))
        }
        ("flac", _) if bits > Some(24) => Err("Loudline writes FLAC of up to 24 bits".to_owned()),
        ("flac", _) => Ok(KeptCodec::Flac),
        ("alac", _) if !matches!(bits, Some(16 | 24)) => {
            Err("ffmpeg writes ALAC of 16 or 24 bits only".to_owned())
        }
        ("alac", _) => Ok(KeptCodec::Alac),
        ("mp3", _) => Ok(KeptCodec::Mp3),
        ("mp2", _) => Ok(KeptCodec::Mp2),
        ("aac", _) => Ok(KeptCodec::Aac),
        ("opus", _) => Ok(KeptCodec::Opus),
        ("vorbis", _) => Ok(KeptCodec::Vorbis),
        (name, _) => Err(format!("Loudline cannot write {}", name.to_uppercase())),
    };
    Outline { channels, codec, bits }
}

impl Original {
    pub fn open(path: &Path, ffmpeg: &Ffmpeg) -> Result<Self, FileError> {
        let kind = Kind::of(&mut Source::open(path)?)?;
        let mut original = Self {
            path: path.to_owned(),
            ffmpeg: ffmpeg.clone(),
            kind,
            tracks: Vec::new(),
            surveys: Mutex::default(),
        };
        let contents = original.file(path)?.contents()?;
        for (index, track) in contents.tracks.into_iter().enumerate() {
            original.tracks.push(match track.reader {
                Err(FileError::Foreign(_)) if let Ok(track) = original.track_of(path, index) => {
                    outline(track, None, true)
                }
                _ => outline(track, contents.valid_bits, contents.decoder.is_some()),
            });
        }
        Ok(original)
    }

    fn file(&self, path: &Path) -> Result<AudioFile, FileError> {
        let mut file = AudioFile::open(path)?;
        file.ffmpeg = self.ffmpeg.clone();
        Ok(file)
    }

    /// `path` is this file, or one that is made from it.
    pub(super) fn track_of(&self, path: &Path, index: usize) -> Result<Track, FileError> {
        self.file(path)?.track(index)
    }

    pub(super) fn packets_of(&self, path: &Path, index: usize) -> Result<CodedTrack, CopyError> {
        let coded = self.track_of(path, index)?.reader?.into_coded()?;
        coded.ok_or_else(|| CopyError::cannot_keep("the places of its packets are not known"))
    }

    pub(super) fn surveys(&self) -> MutexGuard<'_, BTreeMap<usize, Vec<Survey>>> {
        self.surveys.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Returns true for PCM in a WAV or an AIFF, which a new WAV would not better.
    pub fn is_plain_pcm(&self) -> bool {
        matches!((self.kind, &self.tracks[..]), (Some(Kind::Wav | Kind::Aiff), [track]) if track.codec == Ok(KeptCodec::Pcm))
    }

    pub fn is_wav(&self) -> bool {
        self.is_plain_pcm() && matches!(self.kind, Some(Kind::Wav))
    }

    pub fn track_count(&self) -> usize {
        self.tracks.len()
    }

    pub fn mono_track_count(&self) -> usize {
        self.tracks.iter().filter(|track| track.channels == 1).count()
    }

    pub fn channel_count(&self) -> usize {
        self.tracks.iter().map(|track| track.channels).sum()
    }

    fn all_have(&self, channels: &[TrackChannel], holds: impl Fn(usize, &Outline) -> bool) -> bool {
        channels
            .iter()
            .all(|place| self.tracks.get(place.track).is_some_and(|track| holds(place.track, track)))
    }

    pub fn are_floats(&self, channels: &[TrackChannel]) -> bool {
        self.all_have(channels, |_, track| track.codec == Ok(KeptCodec::Pcm) && track.bits.is_none())
    }

    /// Returns true if these channels are whole tracks of MP3 or AAC-LC.
    pub fn take_steps(&self, channels: &[TrackChannel]) -> bool {
        self.all_have(channels, |index, track| {
            matches!(track.codec, Ok(KeptCodec::Mp3 | KeptCodec::Aac))
                && channels.iter().filter(|place| place.track == index).count() == track.channels
        })
    }

    /// Listens to all the other channels, and returns those that have sound or cannot be read.
    pub fn sound_beside(&self, changed: &[TrackChannel]) -> Option<LeftSound> {
        let (mut tracks, mut channels, mut first_channel) = (Vec::new(), Vec::new(), 0);
        for (track, outline) in self.tracks.iter().enumerate() {
            let mut others = Vec::from_iter(
                (0..outline.channels).filter(|&channel| !changed.contains(&TrackChannel { track, channel })),
            );
            let is_whole = others.len() == outline.channels;
            let silent = self.silent_among(track, others.clone()).unwrap_or_default();
            others.retain(|channel| !silent.contains(channel));
            tracks.extend((!others.is_empty()).then_some(is_whole.then_some(track)));
            channels.extend(others.into_iter().map(|channel| first_channel + channel));
            first_channel += outline.channels;
        }
        let whole_tracks = tracks.into_iter().collect::<Option<Vec<_>>>();
        (!channels.is_empty()).then(|| whole_tracks.map_or(LeftSound::Channels(channels), LeftSound::Tracks))
    }

    fn silent_among(&self, index: usize, mut channels: Vec<usize>) -> Result<Vec<usize>, FileError> {
        if !channels.is_empty() {
            let track = self.track_of(&self.path, index)?;
            let (mut block, mut reader) = (vec![Vec::new(); track.format.channels()], track.reader?);
            while !channels.is_empty() && reader.read(&mut block, &mut Findings::default())? {
                channels.retain(|&channel| !block.get(channel).is_none_or(|samples| sounds(samples)));
            }
        }
        Ok(channels)
    }

    pub(super) fn scope<'a>(&self, changes: &'a [Change]) -> Result<Scope<'a>, CopyError> {
        let mut tracks = Vec::new();
        for (index, outline) in self.tracks.iter().enumerate() {
            let own = TrackChanges::of(changes, index);
            if own.list.is_empty() {
                continue;
            }
            let mut track = ChangedTrack::new(
                index,
                outline.codec.clone().map_err(CopyError::cannot_keep)?,
                outline.channels,
                own,
            );
            if track.codec == KeptCodec::Opus && track.is_repacked() {
                super::sound::survey(self, &track)?;
                if !self.surveys()[&index].iter().all(Survey::has_even_packets) {
                    track.packing = Packing::Reframed;
                }
            }
            tracks.push(track);
        }
        Ok(Scope { drops_claims: !tracks.is_empty(), tracks })
    }
}
