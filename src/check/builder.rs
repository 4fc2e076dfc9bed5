use super::normalise::options::CopyOptions;
use super::pipeline::stems::MeasuredStem;
use super::progress::{Progress, Watcher};
use super::{Error, ErrorKind, FrameRate, Place, Spec};
use crate::assessment::Wanted;
use crate::render::{Heading, csv};
use crate::{ClassicOptions, Layout, Options};
use loudline_analysis::findings::Findings;
use loudline_analysis::time::timecode::{PlaceInternals, Timecode};
use loudline_analysis::timeline::dialogue::Stem;
use loudline_engine::meter::internals::{ClassicOptionsInternals, OptionsInternals};
use loudline_media::{Block, Ffmpeg, LossyCodec};
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::mpsc::SyncSender;

/// How to measure, and what to judge by. One check serves any number of inputs, on any threads.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Check {
    pub(crate) wanted: Wanted,
    pub(crate) dialogue_stem: Option<Arc<MeasuredStem>>,
    /// The plugin gives a dialogue stem that it has heard, and not read.
    pub(crate) heard_stem: Option<Arc<Stem>>,
    pub(crate) stems: Vec<Arc<MeasuredStem>>,
    pub(crate) lossy_codecs: Vec<LossyCodec>,
    pub(crate) layout: Option<Layout>,
    pub(crate) copying: CopyOptions,
    /// While a copy is measured, these are the findings about its original.
    pub(crate) of_original: Findings,
    /// While a copy is measured, its proof is sent the audio here, which saves decoding it twice.
    pub(crate) listener: Option<SyncSender<Block>>,
    pub(crate) labels: Vec<[String; 2]>,
    pub(crate) wants_checksum: bool,
    pub(crate) keeps_envelopes: bool,
    pub(crate) is_inner_track: bool,
    pub(crate) is_side_by_side: bool,

    pub(crate) from: Option<Place>,
    pub(crate) to: Option<Place>,

    pub(crate) watcher: Watcher,
    pub(crate) ffmpeg: Ffmpeg,
}

impl Check {
    /// Makes a check in EBU Mode, with no spec and no other meters.
    pub fn new() -> Self {
        Self::default()
    }

    /// Judges by this spec too, and measures whatever it needs.
    pub fn spec(mut self, spec: Spec) -> Self {
        if !self.wanted.specs.contains(&spec.0) {
            self.wanted.specs.push(spec.0);
        }

        self
    }

    /// Lets warnings and broken advice fail every spec.
    pub fn strict(mut self) -> Self {
        self.wanted.is_strict = true;
        self
    }

    /// Shows places as timecode, counted from the start that a file states.
    pub fn timecode(mut self, rate: FrameRate) -> Self {
        self.wanted.frame_rate = Some(rate);
        self
    }

    /// Shows places as timecode at each file's own rate: that of its timecode, or else that of its picture.
    pub fn timecode_from_file(mut self) -> Self {
        self.wanted.frame_rate_from_file = true;
        self
    }

    /// Measures only this part of each file. A place in timecode needs [`Self::timecode`] first.
    pub fn range(self, from: Option<Place>, to: Option<Place>) -> Result<Self, Error> {
        let timecode = self.wanted.frame_rate.map(|rate| Timecode { rate, start_s: 0.0 });
        // With the rate still to come from a file, a place can be tried only then.
        for place in from.into_iter().chain(to).filter(|_| !self.wanted.frame_rate_from_file) {
            place.seconds(timecode).map_err(|cause| Error::new(ErrorKind::InvalidRequest, cause))?;
        }
        Ok(Self { from, to, ..self })
    }

    /// `watch` is called often while a file is read or written. If it breaks, that file is given up.
    pub fn watch(self, watch: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static) -> Self {
        Self { watcher: Watcher::new(watch), ..self }
    }

    /// Returns the first line of a file of this check's [`Report::csv_rows`](super::Report::csv_rows).
    pub fn csv_header(&self) -> String {
        csv::header(self.wanted.frame_rate.is_some() || self.wanted.frame_rate_from_file)
    }

    /// Measures with these options, which may leave EBU Mode.
    pub fn options(mut self, options: Options) -> Result<Self, Error> {
        options.validate()?;
        self.wanted.options = options;
        Ok(self)
    }

    /// Runs these meters too.
    pub fn classic_meters(mut self, classic: ClassicOptions) -> Result<Self, Error> {
        classic.validate()?;
        self.wanted.classic = classic;
        Ok(self)
    }

    /// Runs BS.2103's comparison, and keeps its three envelopes for [`Report::envelope_rows`](super::Report::envelope_rows).
    pub fn envelopes(self) -> Self {
        Self { keeps_envelopes: true, ..self }
    }

    /// Puts a label in the reports, such as a title, a client or an operator. It replaces an earlier one of that name.
    pub fn label(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        let name = name.into();
        self.labels.retain(|[known, _]| *known != name);
        self.labels.push([name, value.into()]);
        self
    }

    /// Puts each file's SHA-256 in the reports.
    pub fn checksum(self) -> Self {
        Self { wants_checksum: true, ..self }
    }

    /// Measures the spectrum too.
    pub fn spectrum(mut self) -> Self {
        self.wanted.spectrum = true;
        self
    }

    /// Measures dialogue too. It is an open estimate, not Dolby Dialogue Intelligence.
    pub fn dialogue(mut self) -> Self {
        self.wanted.dialogue = true;
        self
    }

    /// Decodes, measures and checks each file on a thread each, which is sooner done where cores are free. The
    /// results are the same.
    pub fn side_by_side(self) -> Self {
        Self { is_side_by_side: true, ..self }
    }

    /// Takes each file for a track that another follows with no gap, so that it may end at full level.
    pub fn inner_track(self) -> Self {
        Self { is_inner_track: true, ..self }
    }

    /// Takes each file for a track of an [`Album`](super::Album), for which a spec may have another target.
    pub fn album_track(mut self) -> Self {
        self.wanted.specs.iter_mut().for_each(|spec| *spec = spec.for_album_track());
        self
    }

    /// Overrides the layout that a file gives.
    pub fn layout(self, layout: Layout) -> Self {
        Self { layout: Some(layout), ..self }
    }

    /// Measures mono as it plays from two loudspeakers: 3 LU higher.
    pub fn dual_mono(mut self) -> Self {
        self.wanted.dual_mono = true;
        self
    }

    pub(crate) fn heading(&self, source: String) -> Heading {
        Heading { labels: self.labels.clone(), ..Heading::of(source) }
    }
}
