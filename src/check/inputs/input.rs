use crate::check::{Error, ErrorKind};
use loudline_analysis::findings::Findings;
use loudline_analysis::names::path_text;
use loudline_media::MonoFile;
use std::path::{Path, PathBuf};

/// Something to measure: a file, the standard input, or mono files that make one programme.
#[derive(Clone)]
pub struct Input(pub(crate) Kind);

#[derive(Clone)]
pub(crate) enum Kind {
    Pipe,
    File(PathBuf),
    MultiMono(MultiMono),
    Unreadable { path: PathBuf, cause: String },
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
        let refused = |kind, cause: &str| Err(Error::new(kind, cause).about(self.name(), None));
        match &self.0 {
            Kind::File(path) => Ok(vec![path]),
            Kind::MultiMono(set) => Ok(set.files.iter().map(|file| file.path.as_path()).collect()),
            Kind::Pipe => refused(
                ErrorKind::InvalidRequest,
                "a pipe cannot be copied or given a checksum, as it must be read twice",
            ),
            Kind::Unreadable { cause, .. } => refused(ErrorKind::Unreadable, cause),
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
