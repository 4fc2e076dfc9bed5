//! One input's files, from their names to their places.

use crate::check::files::open;
use crate::check::source::{Kind, MultiMono};
use crate::check::{Check, Error, ErrorKind, FrameRate, Input, OutputFile, Part, Progress, Report, Stage};
use loudline_engine::meter::Layout;
use loudline_media::copy::{self, Change, Draft, Overload};
use loudline_media::{AudioFile, Cancelled, FileError, MonoFile, PcmPlace, Request, guarded};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;
use std::path::{Path, PathBuf};

/// The copy of one input: one file, or a mono file for each channel.
pub struct InputCopy<'a> {
    input: &'a Input,
    part: &'a Part,
    folder: &'a Path,
    files: Vec<FileCopy>,
}

struct FileCopy {
    from: PathBuf,
    to: PathBuf,
    /// Where the samples lie, or `None` if the copy must be a new WAV.
    place: Option<PcmPlace>,
}

/// An [`InputCopy`] that is written, under temporary names.
pub struct Drafts<'a> {
    copy: &'a InputCopy<'a>,
    drafts: Vec<Draft>,
    layout: Layout,
    frame_rate: Option<FrameRate>,
}

impl FileCopy {
    fn plan(from: &Path, folder: &Path) -> Result<Self, FileError> {
        let mut file = AudioFile::open(from)?;
        let Some(name) = from.file_name().filter(|_| from.is_file()) else {
            return Err(FileError::BadChoice(
                "only a file can be copied, as it must be read twice".to_owned(),
            ));
        };
        let place = file.pcm_place()?;
        let mut to = folder.join(name);
        if place.is_none() && !to.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("wav")) {
            to.set_extension("wav");
        }
        Ok(Self { from: from.to_owned(), to, place })
    }
}

impl<'a> InputCopy<'a> {
    /// Plans the copies, and fails at once if a name is taken.
    pub fn plan(inputs: &'a [Input], part: &'a Part, folder: &'a Path) -> Result<Vec<Self>, Error> {
        let mut copies: Vec<Self> = Vec::new();
        let mut taken: Vec<PathBuf> = Vec::new();
        for input in inputs {
            let refused = |kind, cause: String| Error::new(kind, cause).about(input.name(), None);
            let paths = match &input.0 {
                Kind::File(path) => vec![path],
                Kind::MultiMono(set) => set.files.iter().map(|file| &file.path).collect(),
                Kind::Pipe => {
                    return Err(refused(
                        ErrorKind::InvalidRequest,
                        "a pipe cannot be copied, as it must be read twice".to_owned(),
                    ));
                }
                Kind::Unreadable { cause, .. } => return Err(refused(ErrorKind::Unreadable, cause.clone())),
            };
            let mut files = Vec::new();
            for path in paths {
                let file = guarded(|| FileCopy::plan(path, folder))
                    .map_err(|cause| Error::of_file(cause).about(input.name(), None))?;
                if file.to.symlink_metadata().is_ok() {
                    return Err(refused(
                        ErrorKind::Unwritable,
                        format!("will not replace {}, which exists", file.to.display()),
                    ));
                }
                if taken.iter().any(|other| OutputFile::is_same_place(other, &file.to)) {
                    return Err(refused(
                        ErrorKind::Unwritable,
                        format!("another input's copy has the name {}", file.to.display()),
                    ));
                }
                taken.push(file.to.clone());
                files.push(file);
            }
            copies.push(Self { input, part, folder, files });
        }
        Ok(copies)
    }

    pub fn is_float(&self) -> bool {
        self.files.iter().all(|file| file.place.as_ref().is_some_and(PcmPlace::is_float))
    }

    fn cannot_write(&self, path: &Path, error: &io::Error) -> Error {
        // The temporary file's name would only confuse.
        let cause = error.to_string();
        let cause = cause.split(" at path ").next().unwrap_or_default();
        let kind = if Cancelled::is_cause_of(error) { ErrorKind::Cancelled } else { ErrorKind::Unwritable };
        Error::new(kind, format!("cannot write {}: {cause}", path.display())).about(self.input.name(), None)
    }

    pub fn write(&'a self, check: &Check, original: &Report, gain_db: f64) -> Result<Drafts<'a>, Error> {
        std::fs::create_dir_all(self.folder).map_err(|error| self.cannot_write(self.folder, &error))?;
        let is_set = matches!(self.input.0, Kind::MultiMono(_));
        let measured = original.assessment.origin.iter().flat_map(|origin| &origin.channels);
        let channels: Vec<usize> = if is_set { vec![0] } else { measured.map(|number| number - 1).collect() };
        let frames = original.input_frames;
        let watch = |done: u64| {
            let seconds = done as f64 / f64::from(original.sample_rate_hz());
            check.watcher.report(Progress {
                stage: Stage::Writing,
                seconds,
                share: Some(done as f64 / frames as f64),
            })
        };
        let mut drafts = Vec::new();
        for file in &self.files {
            let mut hasher = DefaultHasher::new();
            file.to.file_name().hash(&mut hasher);
            let change = Change { frames, channels: &channels, gain_db, seed: hasher.finish() };
            let written = match &file.place {
                Some(place) => copy::in_same_format(&file.from, place, &change, self.folder, &watch),
                None => guarded(|| {
                    let part = if is_set { &Part::Programme } else { self.part };
                    let (mut audio, mut choices) =
                        open(&Input::file(&file.from), std::slice::from_ref(part))?;
                    let request =
                        Request { choice: choices.remove(0), layout: check.layout.filter(|_| !is_set) };
                    audio.with_programme(&request, |programme| {
                        copy::to_wav(programme, &change, self.folder, &watch)
                    })
                })
                .map_err(|cause| Error::of_file(cause).about(self.input.name(), None))?,
            };
            drafts.push(written.map_err(|error| self.cannot_write(&file.to, &error))?);
        }
        Ok(Drafts {
            copy: self,
            drafts,
            layout: original.layout(),
            frame_rate: original.assessment.timebase.timecode.map(|timecode| timecode.rate),
        })
    }
}

impl Drafts<'_> {
    pub fn overload(&self) -> Option<Overload> {
        self.drafts.iter().find_map(|draft| draft.overload)
    }

    pub fn names(&self) -> Vec<String> {
        self.copy.files.iter().map(|file| file.to.to_string_lossy().into_owned()).collect()
    }

    /// Reads the drafts back from the disk, as anyone else would.
    pub fn measure(&self, check: &Check) -> Result<Report, Error> {
        let InputCopy { input, folder, files, .. } = self.copy;
        let (mut check, mut part) = (check.clone(), self.copy.part.clone());
        // A new WAV has no picture to take a frame rate from.
        check.wanted.frame_rate = self.frame_rate;
        check.wanted.frame_rate_from_file = false;
        let (copy, name) = if let Kind::MultiMono(set) = &input.0 {
            let mono = |(file, draft): (&MonoFile, &Draft)| MonoFile {
                role: file.role,
                path: draft.path().to_owned(),
            };
            let files = set.files.iter().zip(&self.drafts).map(mono).collect();
            let name = folder.join(set.name.file_name().unwrap_or_default());
            (Input(Kind::MultiMono(MultiMono { files, ..set.clone() })), name)
        } else {
            if files[0].place.is_none() {
                part = Part::Programme;
                check.layout = Some(self.layout).filter(|layout| !copy::has_mask(layout));
            }
            (Input::file(self.drafts[0].path()), files[0].to.clone())
        };
        let source = name.to_string_lossy().into_owned();
        match check.input(&copy, &[part]).remove(0) {
            Ok(report) => Ok(Report { source, ..report }),
            Err(error) => {
                let cause = format!("its copy cannot be read: {}", error.cause());
                Err(Error::new(error.kind(), cause).about(input.name(), None))
            }
        }
    }

    fn finish(&self, report: &Report) -> Result<(), Error> {
        for (draft, file) in self.drafts.iter().zip(&self.copy.files) {
            // A mono file states its own loudness, not that of its set.
            let alone = (self.drafts.len() > 1).then(|| Check::new().file(draft.path())).transpose()?;
            let summary = &alone.as_ref().unwrap_or(report).assessment.summary;
            let finished = draft.state_loudness(summary).and_then(|()| draft.sync());
            finished.map_err(|error| self.copy.cannot_write(&file.to, &error))?;
        }
        Ok(())
    }
}

/// Gives every draft its name, or else none of them.
pub fn put_in_place(all: Vec<Drafts>, reports: &[Report]) -> Result<(), Error> {
    for (drafts, report) in all.iter().zip(reports) {
        drafts.finish(report)?;
    }
    let mut placed: Vec<&Path> = Vec::new();
    for Drafts { copy, drafts, .. } in all {
        for (draft, file) in drafts.into_iter().zip(&copy.files) {
            if let Err(error) = draft.put_at_new(&file.to) {
                return Err(take_back(&placed, copy.cannot_write(&file.to, &error)));
            }
            placed.push(&file.to);
        }
    }
    Ok(())
}

/// Removes the copies that are already in place. Any that cannot be removed is named in the error.
fn take_back(placed: &[&Path], mut error: Error) -> Error {
    for path in placed {
        if let Err(cause) = std::fs::remove_file(path) {
            error = error.and(&format!("{} was written, and cannot be removed ({cause})", path.display()));
        }
    }
    error
}
