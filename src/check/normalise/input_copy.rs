//! The copy of one input: the names of its files, and the form that each takes.

use super::drafts::Drafts;
use super::mix::channels_of;
use super::options::format_limits;
use crate::check::inputs::input::{Kind, MultiMono, open};
use crate::check::{Check, Error, ErrorKind, FrameRate, Input, OutputFile, Part, Report, Stage};
use loudline_analysis::findings::{Detail, Findings, Reason};
use loudline_analysis::names::path_text;
use loudline_engine::meter::Layout;
use loudline_media::copy::{
    self, Change, Conversion, CopyError, CopyFormatInternals, Draft, LeftSound, Original,
};
use loudline_media::{Cancelled, FileError, MonoFile, Programme, Request, TrackChannel, guarded};
use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A file of a multi-mono programme has this channel alone.
const ONLY_CHANNEL: [TrackChannel; 1] = [TrackChannel { track: 0, channel: 0 }];

/// One file, or a mono file for each channel.
#[derive(Clone)]
pub struct InputCopy {
    pub input: Input,
    pub files: Vec<FileCopy>,
}

#[derive(Clone)]
pub struct FileCopy {
    from: PathBuf,
    pub to: PathBuf,
    pub form: Form,
    /// A file has the copy's name already.
    pub is_there: bool,
}

#[derive(Clone)]
pub enum Form {
    Kept(Arc<Original>),
    NewWav,
    /// A new WAV is made, and ffmpeg makes the copy from that.
    Converted(Conversion),
}

/// The change to one mix of an input, and what reading the copy must know of the original.
pub struct MixChange {
    pub part: Part,
    pub change: Change,
    pub layout: Layout,
    /// The layout that the user gave in place of the file's.
    given_layout: Option<Layout>,
    pub frame_rate: Option<FrameRate>,
    frames: u64,
    rate_hz: u32,
}

impl MixChange {
    pub fn new(part: &Part, given_layout: Option<Layout>, original: &Report, change: Change) -> Self {
        Self {
            part: part.clone(),
            change,
            given_layout,
            layout: original.layout(),
            frame_rate: original.assessment.timebase.timecode.map(|timecode| timecode.rate),
            frames: original.input_frames,
            rate_hz: original.sample_rate_hz(),
        }
    }
}

impl FileCopy {
    /// A stem keeps its format if a WAV of its `stem_channels` would leave any out.
    fn plan(
        from: &Path,
        check: &Check,
        stem_channels: Option<usize>,
        folder: &Path,
    ) -> Result<Self, FileError> {
        std::fs::metadata(from)?;
        let Some(name) = from.file_name().filter(|_| from.is_file()) else {
            return Err(FileError::bad_choice("only a file can be copied, as it must be read twice"));
        };
        let original = Original::open(from, &check.ffmpeg)?;
        let mut to = check.copying.folder_for(from, folder).join(name);
        let at = |to: PathBuf, form| {
            Ok(Self { from: from.to_owned(), is_there: to.symlink_metadata().is_ok(), to, form })
        };
        if let Some(format) = check.copying.format {
            to.set_extension(format.extension());
            let form = if original.is_wav() { Form::Kept(original.into()) } else { Form::NewWav };
            return at(to, form);
        }
        if check.copying.keeps_format
            || original.is_plain_pcm()
            || stem_channels.is_some_and(|count| count < original.channel_count())
        {
            return at(to, Form::Kept(original.into()));
        }
        if !to.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("wav")) {
            to.set_extension("wav");
        }
        at(to, Form::NewWav)
    }

    fn folder(&self) -> &Path {
        self.to.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
    }

    /// Decodes the original for `work`.
    fn decoded<T>(
        &self,
        part: &Part,
        layout: Option<Layout>,
        mut work: impl FnMut(&mut Programme) -> Result<T, CopyError>,
    ) -> Result<T, CopyError> {
        let (mut audio, mut choices) = open(&Input::file(&self.from), std::slice::from_ref(part))?;
        // A fault of the input goes to the reader, which may then turn to ffmpeg.
        audio.with_programme(&Request { choice: choices.remove(0), layout }, |programme| {
            match work(programme) {
                Err(CopyError::Input(cause)) => Err(cause),
                done => Ok(done),
            }
        })?
    }
}

impl InputCopy {
    /// Plans the copies, and fails at once if a name is taken or all of them are there. A stem comes with its report.
    pub fn plan<'a>(
        inputs: impl Iterator<Item = (&'a Input, Option<&'a Report>)>,
        check: &Check,
        folder: &Path,
    ) -> Result<Vec<Self>, Error> {
        let (mut copies, mut taken) = (Vec::new(), HashSet::new());
        for (input, of_stem) in inputs {
            let refused = |reason| Error::new(ErrorKind::Unwritable, reason).about(input.name(), None);
            let mut files = Vec::new();
            for path in input.paths()? {
                let file = guarded(|| {
                    FileCopy::plan(path, check, of_stem.map(|report| channels_of(report).len()), folder)
                })
                .map_err(|cause| Error::of_file(cause).about(input.name(), None))?;
                let name = Reason::file(path_text(&file.to));
                if file.is_there && (!file.to.is_file() || OutputFile::is_same_place(path, &file.to)) {
                    return Err(refused(Reason::from("will not replace ").then(name).then(", which exists")));
                }
                if !check.copying.claims(path, &file.to) || !taken.insert(file.to.clone()) {
                    return Err(refused(Reason::from("another input's copy has the name ").then(name)));
                }
                files.push(file);
            }
            copies.push(Self { input: input.clone(), files });
        }
        let mut files = copies.iter().flat_map(|copy| &copy.files);
        if let [first, ..] = &copies[..]
            && files.all(|file| file.is_there)
        {
            let others = match copies.iter().map(|copy| copy.files.len()).sum::<usize>() - 1 {
                0 => String::new(),
                count => format!(", with {count} more of its set"),
            };
            let reason = Reason::file(path_text(&first.files[0].to))
                .then(format!(" is already there{others}, and was neither replaced nor checked"));
            return Err(Error::new(ErrorKind::AlreadyThere, reason).about(first.input.name(), None));
        }
        Ok(copies)
    }

    /// Settles the details of the format that was asked for, now that the original has been measured.
    pub fn settle_format(&mut self, check: &Check, part: &Part, original: &Report) -> Result<(), Error> {
        let Some(format) = check.copying.format else { return Ok(()) };
        let (rate_hz, bits) =
            (original.sample_rate_hz(), original.encoding().and_then(|encoding| encoding.bit_depth));
        let channels = if self.is_multi_mono() { 1 } else { original.layout().channels().len() };
        let conversion = format
            .conversion(&format_limits(&check.wanted.specs), rate_hz, bits, channels)
            .map_err(|cause| Error::of_file(cause).about(self.input.name(), None))?;
        // A WAV that is in the format already keeps all its chunks.
        let stays = *part == Part::Programme && conversion.is_wav_of(rate_hz, bits);
        for file in self.files.iter_mut().filter(|file| !(stays && matches!(file.form, Form::Kept(_)))) {
            file.form = Form::Converted(conversion.clone());
        }
        Ok(())
    }

    pub fn is_multi_mono(&self) -> bool {
        matches!(self.input.0, Kind::MultiMono(_))
    }

    fn all_are_kept_and(&self, report: &Report, holds: fn(&Original, &[TrackChannel]) -> bool) -> bool {
        let channels = if self.is_multi_mono() { &ONLY_CHANNEL } else { channels_of(report) };
        self.files.iter().all(|file| matches!(&file.form, Form::Kept(original) if holds(original, channels)))
    }

    pub fn is_float(&self, original: &Report) -> bool {
        self.all_are_kept_and(original, Original::are_floats)
    }

    pub fn takes_steps(&self, original: &Report) -> bool {
        self.all_are_kept_and(original, Original::take_steps)
    }

    /// Returns a finding if the copy has sound besides these channels.
    pub fn sound_beside(&self, channels: &[TrackChannel]) -> Findings {
        let (Form::Kept(original), false) = (&self.files[0].form, self.is_multi_mono()) else {
            return Findings::default();
        };
        Findings::from_iter(original.sound_beside(channels).map(|left| match left {
            LeftSound::Tracks(numbers) => Detail::Uncorrected { numbers, are_tracks: true },
            LeftSound::Channels(numbers) => Detail::Uncorrected { numbers, are_tracks: false },
        }))
    }

    pub fn names(&self) -> Vec<String> {
        self.files.iter().map(|file| path_text(&file.to)).collect()
    }

    /// Returns the copy as an input, once it is in its place.
    pub fn as_input(&self) -> Input {
        self.as_input_at(self.files.iter().map(|file| file.to.clone()).collect())
    }

    pub fn as_input_at(&self, paths: Vec<PathBuf>) -> Input {
        let Kind::MultiMono(set) = &self.input.0 else { return Input::file(&paths[0]) };
        let files =
            set.files.iter().zip(paths).map(|(file, path)| MonoFile { role: file.role, path }).collect();
        let name = self.files[0].to.with_file_name(set.name.file_name().unwrap_or_default());
        Input(Kind::MultiMono(MultiMono { files, name, ..set.clone() }))
    }

    pub fn cannot_write(&self, path: &Path, error: &io::Error) -> Error {
        let kind = if Cancelled::is_cause_of(error) { ErrorKind::Cancelled } else { ErrorKind::Unwritable };
        let reason =
            Reason::from("cannot write ").then(Reason::file(path_text(path))).then(format!(": {error}"));
        Error::new(kind, reason).about(self.input.name(), None)
    }

    /// Runs work on one file, with the changes as they bear on that. Returns `None` if whole steps cannot serve.
    fn work_on<T>(
        &self,
        file: &FileCopy,
        mixes: &[MixChange],
        work: impl FnOnce(&[Change]) -> Result<T, CopyError>,
    ) -> Result<Option<T>, Error> {
        let own = |mix: &MixChange| match self.is_multi_mono() {
            true => Change { channels: ONLY_CHANNEL.into(), ..mix.change.clone() },
            false => mix.change.clone(),
        };
        match guarded(|| Ok(work(&Vec::from_iter(mixes.iter().map(own)))))
            .unwrap_or_else(|cause| Err(cause.into()))
        {
            Ok(done) => Ok(Some(done)),
            Err(CopyError::NoSteps) => Ok(None),
            Err(CopyError::Input(cause)) => Err(Error::of_file(cause).about(self.input.name(), None)),
            Err(CopyError::Output(error)) => Err(self.cannot_write(&file.to, &error)),
        }
    }

    fn programme_of<'a>(&self, mix: &'a MixChange) -> (&'a Part, Option<Layout>) {
        if self.is_multi_mono() {
            return (&Part::Programme, None);
        }
        (&mix.part, mix.given_layout)
    }

    /// Returns `None` if whole steps cannot serve.
    pub fn write(&self, check: &Check, mixes: Vec<MixChange>) -> Result<Option<Drafts>, Error> {
        let first = &mixes[0];
        let watch = |done| check.watcher.report_share(Stage::Writing, done, first.frames, first.rate_hz);
        let is_plain = check.copying.keeps_format && mixes.iter().all(|mix| mix.change.is_nothing());
        let ((part, layout), mut drafts) = (self.programme_of(first), Vec::new());
        for file in &self.files {
            let (folder, mut hasher) = (file.folder(), DefaultHasher::new());
            std::fs::create_dir_all(folder).map_err(|error| self.cannot_write(folder, &error))?;
            file.to.file_name().hash(&mut hasher);
            let seed = hasher.finish();
            let to_wav = |change: &Change| {
                file.decoded(part, layout, |programme| {
                    copy::to_wav(programme, first.frames, change, seed, folder, &watch)
                })
            };
            let draft = self.work_on(file, &mixes, |changes| match &file.form {
                Form::Kept(original) if is_plain => original.plain_copy(changes.len(), folder, &watch),
                Form::Kept(original) => original.copy(changes, seed, folder, &watch),
                Form::NewWav => to_wav(&changes[0]),
                Form::Converted(to) => {
                    copy::convert(to_wav(&changes[0])?, first.rate_hz, to, &file.from, &check.ffmpeg, folder)
                }
            })?;
            let Some(draft) = draft else { return Ok(None) };
            drafts.push(draft);
        }
        Ok(Some(Drafts::new(self.clone(), drafts, mixes, is_plain)))
    }

    /// Fails unless each draft has the original's sound under the changes and, if it keeps its format, all the rest.
    pub fn prove(
        &self,
        check: &Check,
        drafts: &[Draft],
        mixes: &[MixChange],
        is_plain: bool,
    ) -> Result<(), Error> {
        let watch =
            |done| check.watcher.report_share(Stage::Measuring, done, mixes[0].frames, mixes[0].rate_hz);
        let (part, layout) = self.programme_of(&mixes[0]);
        for (file, draft) in self.files.iter().zip(drafts) {
            let prove_wav = |change: &Change| {
                file.decoded(part, layout, |programme| {
                    copy::prove_wav(programme, draft.wav_path(), change, &watch)
                })
            };
            self.work_on(file, mixes, |changes| match &file.form {
                Form::Kept(original) if is_plain => original.prove_plain(draft.path()),
                Form::Kept(original) => original.prove(draft.path(), changes, &watch),
                Form::NewWav => prove_wav(&changes[0]),
                Form::Converted(to) => {
                    prove_wav(&changes[0]).and_then(|()| copy::prove_converted(draft, to, &watch))
                }
            })?;
        }
        Ok(())
    }
}
