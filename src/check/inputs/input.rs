use crate::check::{Error, ErrorKind};
use loudline_analysis::findings::{Findings, Reason};
use loudline_analysis::names::path_text;
use loudline_media::{AudioFile, ChannelList, Choice, FileError, MonoFile};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

/// Something to measure: a file, the standard input, or mono files that make one programme.
#[derive(Clone)]
pub struct Input(pub(crate) Kind);

#[derive(Clone)]
pub(crate) enum Kind {
    Pipe,
    File(PathBuf),
    MultiMono(MultiMono),
    Unreadable { path: PathBuf, cause: Reason },
}

#[derive(Clone)]
pub(crate) struct MultiMono {
    pub name: PathBuf,
    pub files: Vec<MonoFile>,
    /// What the files' names leave in doubt.
    pub findings: Findings,
}

impl Input {
    /// Returns the file at this path.
    pub fn file(path: impl AsRef<Path>) -> Self {
        Self(Kind::File(path.as_ref().to_owned()))
    }

    /// Returns the input's files, for work that must read them again.
    pub(crate) fn paths(&self) -> Result<Vec<&Path>, Error> {
        let refused = |kind, cause: Reason| Err(Error::new(kind, cause).about(self.name(), None));
        match &self.0 {
            Kind::File(path) => Ok(vec![path]),
            Kind::MultiMono(set) => Ok(set.files.iter().map(|file| file.path.as_path()).collect()),
            Kind::Pipe => refused(
                ErrorKind::InvalidRequest,
                "a pipe cannot be copied or given a checksum, as it must be read twice".into(),
            ),
            Kind::Unreadable { cause, .. } => refused(ErrorKind::Unreadable, cause.clone()),
        }
    }

    /// Returns the input's name, as reports give it.
    pub fn name(&self) -> String {
        match &self.0 {
            Kind::Pipe => "-".to_owned(),
            Kind::File(path)
            | Kind::MultiMono(MultiMono { name: path, .. })
            | Kind::Unreadable { path, .. } => path_text(path),
        }
    }
}

/// What of an input to measure as one programme.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Part {
    /// The input's one mix. If it holds other sound too, the verdict is withheld and says so.
    Programme,
    /// An audio track, counted from 1.
    Track(NonZeroUsize),
    /// Every audio track, each with a report.
    EachTrack,
    /// These channels, numbered on through all the tracks.
    Channels(ChannelList),
}

pub(crate) fn open(input: &Input, parts: &[Part]) -> Result<(AudioFile, Vec<Choice>), FileError> {
    let mut file = match &input.0 {
        Kind::Pipe => AudioFile::from_pipe(std::io::stdin()),
        Kind::File(path) => AudioFile::open(path)?,
        Kind::MultiMono(set) => AudioFile::of_parts(set.files.clone(), set.findings.clone()),
        Kind::Unreadable { cause, .. } => return Err(FileError::Unlisted(cause.clone())),
    };
    let mut choices = Vec::new();
    for part in parts {
        match part {
            Part::Programme => choices.push(Choice::Unmade),
            Part::Track(number) => choices.push(Choice::Track(number.get() - 1)),
            // A file with no track still gets an entry, which says so.
            Part::EachTrack => choices.extend((0..file.track_count()?.max(1)).map(Choice::Track)),
            Part::Channels(list) => choices.push(Choice::Channels(list.clone())),
        }
    }
    if choices.len() > 1 {
        file.keep()?;
    }
    Ok((file, choices))
}
