//! One input's files, from their names to their places.

use super::options::CopyOptions;
use crate::check::inputs::input::{Kind, MultiMono, open};
use crate::check::{Check, Error, ErrorKind, FrameRate, Input, Part, Report, Stage};
use crate::render::atomic_file;
use loudline_analysis::findings::Reason;
use loudline_analysis::names::path_text;
use loudline_engine::meter::Layout;
use loudline_media::copy::{self, Change, CopyError, Draft, Overload};
use loudline_media::{
    AudioFile, Cancelled, FileError, MonoFile, PcmPlace, Programme, Request, guarded, temporary,
};
use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;
use std::path::{Path, PathBuf};

/// An encoder's delay and padding change a length by less than this.
const LENGTH_SLACK_S: f64 = 0.15;

/// The copy of one input: one file, or a mono file for each channel.
#[derive(Clone)]
pub struct InputCopy {
    input: Input,
    part: Part,
    files: Vec<FileCopy>,
}

#[derive(Clone)]
struct FileCopy {
    from: PathBuf,
    to: PathBuf,
    form: Form,
}

#[derive(Clone)]
enum Form {
    /// The samples lie here, and only they are changed.
    Pcm(PcmPlace),
    /// The audio is encoded again as it was.
    OwnCodec,
    NewWav,
}

/// An [`InputCopy`] that is written, under temporary names.
pub struct Drafts {
    copy: InputCopy,
    drafts: Vec<Draft>,
    layout: Layout,
    frames: u64,
    frame_rate: Option<FrameRate>,
}

impl FileCopy {
    fn plan(from: &Path, options: &CopyOptions, folder: &Path) -> Result<Self, FileError> {
        let mut file = AudioFile::open(from)?;
        let Some(name) = from.file_name().filter(|_| from.is_file()) else {
            return Err(FileError::bad_choice("only a file can be copied, as it must be read twice"));
        };
        let form = file
            .pcm_place()?
            .map_or(if options.keeps_format { Form::OwnCodec } else { Form::NewWav }, Form::Pcm);
        let mut to = options.folder_for(from, folder).join(name);
        if matches!(form, Form::NewWav)
            && !to.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("wav"))
        {
            to.set_extension("wav");
        }
        Ok(Self { from: from.to_owned(), to, form })
    }

    fn folder(&self) -> &Path {
        self.to.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
    }

    /// Decodes the original, and has `write` make a draft of it.
    fn decoded(
        &self,
        part: &Part,
        layout: Option<Layout>,
        mut write: impl FnMut(&mut Programme) -> Result<Draft, CopyError>,
    ) -> Result<Draft, CopyError> {
        guarded(|| {
            let (mut audio, mut choices) = open(&Input::file(&self.from), std::slice::from_ref(part))?;
            // A fault of the input goes to the reader, which may then turn to ffmpeg.
            audio.with_programme(&Request { choice: choices.remove(0), layout }, |programme| {
                match write(programme) {
                    Err(CopyError::Input(cause)) => Err(cause),
                    written => Ok(written),
                }
            })
        })?
    }
}

impl InputCopy {
    /// Plans the copies, and fails at once if a name is taken.
    pub fn plan<'a>(
        inputs: impl Iterator<Item = (&'a Input, &'a Part)>,
        options: &CopyOptions,
        folder: &Path,
    ) -> Result<Vec<Self>, Error> {
        let (mut copies, mut taken) = (Vec::new(), HashSet::new());
        for (input, part) in inputs {
            let refused = |reason| Error::new(ErrorKind::Unwritable, reason).about(input.name(), None);
            let mut files = Vec::new();
            for path in input.paths()? {
                let file = guarded(|| FileCopy::plan(path, options, folder))
                    .map_err(|cause| Error::of_file(cause).about(input.name(), None))?;
                let name = Reason::file(path_text(&file.to));
                if file.to.symlink_metadata().is_ok() {
                    return Err(refused(Reason::from("will not replace ").then(name).then(", which exists")));
                }
                let place = path_text(atomic_file::resolved(&file.to));
                if !taken.insert(if cfg!(any(windows, target_os = "macos")) {
                    place.to_lowercase()
                } else {
                    place
                }) {
                    return Err(refused(Reason::from("another input's copy has the name ").then(name)));
                }
                files.push(file);
            }
            copies.push(Self { input: input.clone(), part: part.clone(), files });
        }
        Ok(copies)
    }

    pub fn is_float(&self) -> bool {
        self.files.iter().all(|file| matches!(&file.form, Form::Pcm(place) if place.is_float()))
    }

    pub fn names(&self) -> Vec<String> {
        self.files.iter().map(|file| path_text(&file.to)).collect()
    }

    /// Returns the copy as an input, once it is in its place.
    pub fn as_input(&self) -> Input {
        self.as_input_at(self.files.iter().map(|file| file.to.clone()).collect())
    }

    fn as_input_at(&self, paths: Vec<PathBuf>) -> Input {
        let Kind::MultiMono(set) = &self.input.0 else { return Input::file(&paths[0]) };
        let files =
            set.files.iter().zip(paths).map(|(file, path)| MonoFile { role: file.role, path }).collect();
        let name = self.files[0].to.with_file_name(set.name.file_name().unwrap_or_default());
        Input(Kind::MultiMono(MultiMono { files, name, ..set.clone() }))
    }

    fn cannot_write(&self, path: &Path, error: &io::Error) -> Error {
        let kind = if Cancelled::is_cause_of(error) { ErrorKind::Cancelled } else { ErrorKind::Unwritable };
        let reason =
            Reason::from("cannot write ").then(Reason::file(path_text(path))).then(format!(": {error}"));
        Error::new(kind, reason).about(self.input.name(), None)
    }

    /// The channels and the seed of `change` are filled in here.
    pub fn write(&self, check: &Check, original: &Report, change: &Change) -> Result<Drafts, Error> {
        let is_set = matches!(self.input.0, Kind::MultiMono(_));
        let measured = original.assessment.origin.iter().flat_map(|origin| &origin.channels);
        let channels: Vec<usize> = if is_set { vec![0] } else { measured.map(|number| number - 1).collect() };
        let part = if is_set { &Part::Programme } else { &self.part };
        let watch = |done| check.watcher.report_frames(Stage::Writing, done, original);
        let figures = original.figures();
        let lufs = figures
            .dialogue
            .and_then(|dialogue| dialogue.lufs)
            .or(figures.integrated_lufs)
            .map(|lufs| lufs + 20.0 * change.gain.log10());
        let figures = copy::EncoderFigures {
            lufs,
            mean_kbps: original.encoding().and_then(|encoding| encoding.bit_rate_kbps),
        };
        let mut drafts = Vec::new();
        for file in &self.files {
            let (folder, mut hasher) = (file.folder(), DefaultHasher::new());
            std::fs::create_dir_all(folder).map_err(|error| self.cannot_write(folder, &error))?;
            file.to.file_name().hash(&mut hasher);
            let change = &Change { channels: &channels, seed: hasher.finish(), ..change.clone() };
            let written = match &file.form {
                _ if check.copying.keeps_format && change.is_nothing() => {
                    copy::byte_for_byte(&file.from, folder)
                }
                Form::Pcm(place) => copy::in_same_format(&file.from, place, change, folder, &watch),
                Form::NewWav => file.decoded(part, check.layout.filter(|_| !is_set), |programme| {
                    copy::to_wav(programme, change, folder, &watch)
                }),
                Form::OwnCodec => {
                    file.decoded(part, None, |programme| match programme.encoding().container.as_str() {
                        "flac" => copy::to_flac(&file.from, programme, change, folder, &watch),
                        _ => copy::through_ffmpeg(
                            &file.from,
                            programme,
                            change,
                            figures,
                            &check.ffmpeg,
                            folder,
                            &watch,
                        ),
                    })
                }
            };
            drafts.push(written.map_err(|error| match error {
                CopyError::Input(cause) => Error::of_file(cause).about(self.input.name(), None),
                CopyError::Output(error) => self.cannot_write(&file.to, &error),
            })?);
        }
        Ok(Drafts {
            copy: self.clone(),
            drafts,
            layout: original.layout(),
            frames: original.input_frames,
            frame_rate: original.assessment.timebase.timecode.map(|timecode| timecode.rate),
        })
    }
}

impl Drafts {
    pub fn overload(&self) -> Option<Overload> {
        self.drafts.iter().find_map(|draft| draft.overload)
    }

    pub fn is_another_generation(&self) -> bool {
        self.drafts.iter().any(|draft| draft.is_another_generation)
    }

    pub fn as_input(&self) -> Input {
        self.copy.as_input_at(self.drafts.iter().map(|draft| draft.path().to_owned()).collect())
    }

    /// Reads the drafts back from the disk, as anyone else would.
    pub fn measure(&self, check: &Check) -> Result<Report, Error> {
        let (mut check, mut part) = (check.clone(), self.copy.part.clone());
        // A new WAV has no picture to take a frame rate from.
        check.wanted.frame_rate = self.frame_rate;
        check.wanted.frame_rate_from_file = false;
        if let (Kind::File(_), Form::NewWav) = (&self.copy.input.0, &self.copy.files[0].form) {
            part = Part::Programme;
            check.layout = Some(self.layout).filter(|layout| !copy::has_mask(layout));
        }
        let refused = |kind, reason: Reason| Error::new(kind, reason).about(self.copy.input.name(), None);
        let report = check.input(&self.as_input(), &[part]).remove(0);
        let mut report = report.map_err(|error| {
            refused(error.kind(), Reason::from("its copy cannot be read: ").then(*error.reason))
        })?;
        if matches!(self.copy.files[0].form, Form::OwnCodec) {
            let slack_s = if self.is_another_generation() { LENGTH_SLACK_S } else { 0.0 };
            if report.input_frames.abs_diff(self.frames) as f64 > slack_s * f64::from(report.sample_rate_hz())
            {
                return Err(refused(
                    ErrorKind::Unsupported,
                    "its format cannot be kept: the copy has another length".into(),
                ));
            }
            if report.layout() != self.layout {
                return Err(refused(
                    ErrorKind::Unsupported,
                    "its format cannot be kept: the copy has other channel labels".into(),
                ));
            }
        }
        report.heading.source = self.copy.as_input().name();
        Ok(report)
    }

    /// States each file's loudness in it, and waits until it is on the disk.
    pub fn finish(&self, check: &Check, report: &Report) -> Result<(), Error> {
        // A mono file states its own loudness, not that of its set or of two loudspeakers.
        let is_own = self.drafts.len() == 1 && self.layout != Layout::DUAL_MONO;
        let mut alone = Check { from: check.from, to: check.to, ..Check::new() };
        alone.wanted.frame_rate = self.frame_rate;
        for (draft, file) in self.drafts.iter().zip(&self.copy.files) {
            let own = (draft.has_bext() && !is_own).then(|| alone.file(draft.path())).transpose()?;
            let summary = &own.as_ref().unwrap_or(report).assessment.summary;
            let finished = draft.state_loudness(summary).and_then(|()| draft.sync());
            finished.map_err(|error| self.copy.cannot_write(&file.to, &error))?;
        }
        Ok(())
    }
}

/// Gives every draft its name, or else none of them. An interrupt waits for that.
pub fn put_in_place(all: Vec<Drafts>) -> Result<(), Error> {
    temporary::uninterrupted(|| {
        let mut placed = Vec::new();
        for Drafts { copy, drafts, .. } in all {
            for (draft, file) in drafts.into_iter().zip(&copy.files) {
                if let Err(error) = draft.put_at_new(&file.to) {
                    return Err(take_back(&placed, copy.cannot_write(&file.to, &error)));
                }
                placed.push(file.to.clone());
            }
        }
        Ok(())
    })
}

/// Removes the copies that are already in place. Any that cannot be removed is named in the error.
fn take_back(placed: &[PathBuf], mut error: Error) -> Error {
    for path in placed {
        if let Err(cause) = std::fs::remove_file(path) {
            let left =
                Reason::file(path_text(path)).then(format!(" was written, and cannot be removed ({cause})"));
            error = error.within(|reason| reason.then("; ").then(left));
        }
    }
    error
}
