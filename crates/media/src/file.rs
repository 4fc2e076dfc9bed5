//! An input, and the decoder that is right for it.

use super::FileError;
use super::container::ffmpeg::{self, Location};
use super::container::{self, Kind};
use super::contents::Contents;
use super::parts::{self, MonoFile};
use super::programme::{Programme, Request};
use super::track::{Block, Track};
use crate::io::source::{Gauge, Source};
use crate::io::temporary::Temporary;
use loudline_analysis::findings::Findings;
use std::io::Read;
use std::path::Path;
use std::rc::Rc;

/// The extensions of audio and video files. One that cannot be decoded is refused, which serves better than being
/// skipped.
const EXTENSIONS: &str = "wav wave bwf rf64 bw64 w64 amb aif aiff aifc caf flac m4a m4b mp3 mp2 aac ogg oga opus spx mka \
                          wma ac3 eac3 ec3 dts thd wv ape tta dsf dff mp4 m4v mov mkv webm ogv mxf avi wmv asf flv mpg \
                          mpeg vob m2ts m2t 3gp dv gxf ac4 mhas iamf";

const PIPE_PROBE_BYTES: usize = 1 << 20;

pub struct AudioFile {
    /// A programme that is kept as mono files has these in place of a source.
    parts: Option<(Vec<MonoFile>, Findings)>,
    /// This is `None` once a pipe that is read as it comes has been handed on.
    source: Option<Source>,
    /// Where ffmpeg can find it. A pipe has no such place until one is needed.
    location: Option<Rc<Location>>,
    /// Why it is ffmpeg's to decode, once that is known.
    left_to_ffmpeg: Option<FileError>,
    pub ffmpeg: ffmpeg::Programs,
}

impl AudioFile {
    pub fn open(path: &Path) -> Result<Self, FileError> {
        let source = Source::open(path)?;
        // A name such as /dev/stdin would mean another file to another program.
        let real_path =
            path.canonicalize().ok().filter(|real| source.length().is_some() && !real.starts_with("/dev/fd"));
        let location = real_path.map(|path| Rc::new(Location::File(path)));
        Ok(Self {
            parts: None,
            source: Some(source),
            location,
            left_to_ffmpeg: None,
            ffmpeg: Default::default(),
        })
    }

    /// Plain WAV is read as it comes; other formats are first copied to a temporary file.
    pub fn from_pipe(pipe: impl Read + 'static) -> Self {
        Self {
            parts: None,
            source: Some(Source::pipe(pipe)),
            location: None,
            left_to_ffmpeg: None,
            ffmpeg: Default::default(),
        }
    }

    /// Joins mono files. `findings` holds whatever is in doubt about which files these should be.
    pub fn of_parts(files: Vec<MonoFile>, findings: Findings) -> Self {
        Self {
            parts: Some((files, findings)),
            source: None,
            location: None,
            left_to_ffmpeg: None,
            ffmpeg: Default::default(),
        }
    }

    /// Lets a pipe be read more than once.
    pub fn keep(&mut self) -> Result<(), FileError> {
        self.refuse_a_pipe_of_no_audio()?;
        Ok(self.source.as_mut().map_or(Ok(()), Source::spool)?)
    }

    /// A pipe may never end, so its start must look like audio, to us or to ffmpeg, before it is stored.
    fn refuse_a_pipe_of_no_audio(&mut self) -> Result<(), FileError> {
        let Some(pipe) = self.source.as_mut().filter(|source| source.length().is_none()) else {
            return Ok(());
        };
        if container::can_stream(pipe)? {
            return Ok(());
        }
        let start = pipe.peek(PIPE_PROBE_BYTES + 1)?;
        // A tag with a cover can be longer than the probe.
        if start.len() <= PIPE_PROBE_BYTES
            || start.starts_with(b"ID3")
            || Kind::of(&mut Source::of_bytes(start))?.is_some()
        {
            return Ok(());
        }
        let probe = Self::from_pipe(std::io::Cursor::new(start[..PIPE_PROBE_BYTES].to_vec()));
        Self { ffmpeg: self.ffmpeg.clone(), ..probe }.contents().map(drop)
    }

    pub fn track_count(&mut self) -> Result<usize, FileError> {
        self.keep()?;
        Ok(self.contents()?.tracks.len())
    }

    /// Returns the number of channels in all the file's tracks.
    pub fn channel_count(&mut self) -> Result<usize, FileError> {
        self.keep()?;
        Ok(self.contents()?.tracks.iter().map(|track| track.format.channels()).sum())
    }

    /// Returns what the file holds. If our own reader leaves this track to ffmpeg, it is what ffmpeg finds.
    fn contents_for(&mut self, track: usize) -> Result<Contents, FileError> {
        let contents = self.contents()?;
        match contents.tracks.get(track).map(|track| &track.reader) {
            Some(Err(cause @ FileError::Foreign(_))) if self.may_turn_to_ffmpeg() => {
                self.left_to_ffmpeg = Some(cause.clone());
                self.contents()
            }
            _ => Ok(contents),
        }
    }

    pub(crate) fn track(&mut self, index: usize) -> Result<Track, FileError> {
        let track = self.contents_for(index)?.tracks.into_iter().nth(index);
        track.ok_or_else(|| FileError::damaged(format!("it has no track {}", index + 1)))
    }

    /// Returns a gauge that follows how far Loudline's own reader has come.
    pub fn gauge(&self) -> Option<Gauge> {
        self.source.as_ref().filter(|source| source.length().is_some()).map(Source::gauge)
    }

    /// Gives the programme to `measure`, which must read it to the end. That happens again if the
    /// file proves to need ffmpeg, or its first mix to be silent beside another.
    pub fn with_programme<T>(
        &mut self,
        request: &Request,
        mut measure: impl FnMut(&mut Programme) -> Result<T, FileError>,
    ) -> Result<T, FileError> {
        let mut preferred = None;
        loop {
            let attempt =
                Programme::new(self.contents()?, request, preferred).and_then(
                    |mut programme| match programme.foreign_spare().filter(|_| self.may_turn_to_ffmpeg()) {
                        Some(cause) => Err(cause.clone()),
                        None => Ok((measure(&mut programme)?, programme)),
                    },
                );
            let (measured, programme) = match attempt {
                Err(cause @ (FileError::Foreign(_) | FileError::Undecodable(_)))
                    if self.may_turn_to_ffmpeg() =>
                {
                    self.left_to_ffmpeg = Some(cause);
                    continue;
                }
                other => other?,
            };
            match programme.better_mix() {
                Some(channel) if preferred.is_none() && self.source.is_some() => preferred = Some(channel),
                _ => return Ok(measured),
            }
        }
    }

    pub(crate) fn contents(&mut self) -> Result<Contents, FileError> {
        if let Some((files, findings)) = &self.parts {
            let joined = parts::join(files, |path| Self::open(path)?.contents())?;
            return Ok(Contents { findings: findings.clone(), ..joined });
        }
        self.refuse_a_pipe_of_no_audio()?;
        if self.left_to_ffmpeg.is_none() {
            match self.own_contents() {
                Err(cause @ (FileError::Foreign(_) | FileError::NotAudio)) if self.may_turn_to_ffmpeg() => {
                    self.left_to_ffmpeg = Some(cause);
                }
                own => return own,
            }
        }
        let location = self.location()?;
        let mut contents = ffmpeg::open(
            location,
            self.left_to_ffmpeg.as_ref().unwrap_or(&FileError::NotAudio),
            self.ffmpeg.clone(),
        )?;
        if let Ok(own) = self.own_contents() {
            contents.correct_by(own);
        }
        Ok(contents)
    }

    fn own_contents(&mut self) -> Result<Contents, FileError> {
        let source = self.source()?;
        if source.length().is_none()
            && container::can_stream(source)?
            && let Some(pipe) = self.source.take()
        {
            return container::open(pipe);
        }
        self.keep()?;
        container::open(self.source()?.twin_at(0)?)
    }

    fn may_turn_to_ffmpeg(&self) -> bool {
        self.left_to_ffmpeg.is_none() && self.source.is_some() && self.ffmpeg.are_installed()
    }

    fn source(&mut self) -> Result<&mut Source, FileError> {
        self.source.as_mut().ok_or_else(|| FileError::unsupported("the pipe can be read only once"))
    }

    fn location(&mut self) -> Result<Rc<Location>, FileError> {
        if let Some(location) = &self.location {
            return Ok(Rc::clone(location));
        }
        let copy = Temporary::private()?;
        self.source()?.twin_at(0)?.copy_rest_to(copy.file())?;
        Ok(Rc::clone(self.location.insert(Rc::new(Location::Copy(copy)))))
    }
}

/// Returns a file's programme, all at once, and its rate in Hz.
pub fn decode(path: &Path) -> Result<(Block, u32), FileError> {
    AudioFile::open(path)?.with_programme(&Request::default(), |programme| {
        let (mut all, mut block) = (vec![Vec::new(); programme.layout.channels().len()], Block::new());
        while programme.read(&mut block)? {
            all.iter_mut().zip(&block).for_each(|(all, part)| all.extend(part));
        }
        Ok((all, programme.rate_hz))
    })
}

/// Reads `bytes` as a pipe and as a file, with no help from ffmpeg, for the fuzzer.
pub fn try_reading(bytes: &[u8]) {
    // A few bytes of some codecs can stand for hours of silence.
    const MAX_BLOCKS: usize = 64;
    let read = |source: Source| {
        let mut programme = Programme::new(container::open(source)?, &Request::default(), None)?;
        let mut block = Block::new();
        for _ in 0..MAX_BLOCKS {
            if !programme.read(&mut block)? {
                break;
            }
        }
        Ok::<(), FileError>(())
    };
    let (mut pipe, mut file) = (Source::of_bytes(bytes), Source::of_bytes(bytes));
    // Refusing the bytes is a right answer. The fuzzer looks only for panics and hangs.
    if container::can_stream(&mut pipe).unwrap_or(false) {
        _ = read(pipe);
    }
    if file.spool().is_ok() {
        _ = read(file);
    }
}

pub fn is_named_like_audio(path: &Path) -> bool {
    let is_named = |extension: &std::ffi::OsStr| {
        EXTENSIONS.split_whitespace().any(|known| extension.eq_ignore_ascii_case(known))
    };
    path.extension().is_some_and(is_named)
}

/// Returns true if a file in a folder is worth opening, by its name or else by its first bytes.
pub fn looks_like_audio(path: &Path) -> bool {
    is_named_like_audio(path) || (path.is_file() && has_a_signature(path).unwrap_or(false))
}

fn has_a_signature(path: &Path) -> std::io::Result<bool> {
    let mut source = Source::open(path)?;
    Ok(match Kind::of(&mut source)? {
        // Photographs and raw pictures share this container.
        Some(Kind::Mp4) => {
            matches!(source.peek(11)?.get(8..), Some(b"M4A" | b"M4B" | b"M4V" | b"iso" | b"mp4" | b"qt "))
        }
        // Archives and projects may have such frames somewhere inside.
        Some(Kind::Mpeg | Kind::Adts) => source.peek(1)? == [0xff],
        kind => kind.is_some(),
    })
}
