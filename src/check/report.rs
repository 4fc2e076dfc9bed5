use super::{Correction, Effect, Figures, Finding, MeterRow, Moment, Verdict};
use crate::assessment::charts::Charts;
use crate::assessment::{Assessment, Encoded, StemFigures, history};
use crate::delivery::weigh;
use crate::render::columns::Column;
use crate::render::envelopes::Envelopes;
use crate::render::page::html::{self, Coverage};
use crate::render::words::Words;
use crate::render::{Entry, Heading, csv, json};
use crate::{Band, ChannelPeaks, ClassicReadings, Comparison, Layout};
use loudline_analysis::encoding::Encoding;
use loudline_analysis::findings::Findings;
use loudline_analysis::time::FileClock;
use loudline_analysis::timeline::Measurement;
use std::fmt;
use std::ops::Range;

/// One programme, measured and judged.
pub struct Report {
    pub(crate) heading: Heading,
    pub(crate) assessment: Assessment,
    pub(crate) measurement: Measurement,
    pub(crate) envelopes: Envelopes,
    /// What the reader of the input found, without what the measurement showed.
    pub(crate) input_findings: Findings,
    /// The length of the input, with the frames outside the range.
    pub(crate) input_frames: u64,
    /// The public API lends these sentences out, so they are kept. There is a list of obstacles for each verdict.
    pub(crate) warnings: Vec<String>,
    pub(crate) obstacles: Vec<Vec<String>>,
}

impl Report {
    /// The first line of a file of [`Self::csv_rows`] that have no timecode.
    pub const CSV_HEADER: &str = csv::HEADER;

    /// The first line of a file of [`Self::envelope_rows`].
    pub const ENVELOPES_HEADER: &str = Envelopes::HEADER;

    pub(crate) fn new(
        heading: Heading,
        assessment: Assessment,
        measurement: Measurement,
        input_findings: Findings,
        input_frames: u64,
    ) -> Self {
        let warnings = Words::COMMAND.messages(assessment.findings.iter());
        let obstacles = assessment
            .verdicts
            .iter()
            .map(|verdict| Words::COMMAND.messages(verdict.obstacles.iter()))
            .collect();
        Self {
            heading,
            assessment,
            measurement,
            envelopes: Envelopes::default(),
            input_findings,
            input_frames,
            warnings,
            obstacles,
        }
    }

    /// Returns the input's name, with the track or channels if they were chosen.
    pub fn title(&self) -> String {
        self.heading.title()
    }

    /// Returns the rate that it was measured at.
    pub fn sample_rate_hz(&self) -> u32 {
        self.assessment.format.rate_hz
    }

    /// Returns the layout that gave the weights.
    pub fn layout(&self) -> Layout {
        self.assessment.format.layout
    }

    /// Returns how the file stores its audio. Samples and albums have no encoding.
    pub fn encoding(&self) -> Option<&Encoding> {
        self.assessment.encoding.as_ref()
    }

    /// Returns the true peak after each codec that [`Check::after_encoding`](super::Check::after_encoding) named.
    pub fn encoded(&self) -> &[Encoded] {
        &self.assessment.extras.encoded
    }

    /// Returns the figures of each stem that [`Check::stem`](super::Check::stem) named.
    pub fn stems(&self) -> &[StemFigures] {
        &self.assessment.extras.stems
    }

    /// Returns whether the stems were shown to add up to this mix, if any were given.
    pub fn stems_add_up(&self) -> Option<bool> {
        self.assessment.extras.do_stems_add_up
    }

    /// Returns the encodings and the stems in words.
    pub fn remarks_on_stems_and_encoding(&self) -> Vec<String> {
        Words::COMMAND.extras(&self.assessment.extras)
    }

    /// Returns the program that decoded it, if Loudline did not.
    pub fn other_decoder(&self) -> Option<&str> {
        self.assessment.other_decoder()
    }

    /// Returns the figures of the whole programme.
    pub fn figures(&self) -> Figures {
        Figures::of(&self.assessment)
    }

    /// Returns the figures that stand for it in a table, each as its title, its unit and its value in words. Those
    /// that its specs judge come first.
    pub fn table_cells(&self) -> Vec<[String; 3]> {
        let cell = |column: Column| {
            [column.title.to_owned(), column.unit().to_owned(), column.cell(&self.assessment)]
        };
        Column::of(&self.assessment).into_iter().map(cell).collect()
    }

    /// Returns what to say beside the dialogue figures: how sure they are or where the dialogue is masked, and
    /// then where they come from.
    pub fn dialogue_remarks(&self) -> Vec<String> {
        let words = Words::COMMAND;
        [words.dialogue_remark(&self.assessment, 4), words.dialogue_caveat(&self.assessment)]
            .into_iter()
            .flatten()
            .collect()
    }

    /// Returns where dialogue lies less than 4 LU above the rest of the mix, in seconds. It needs a dialogue
    /// stem.
    pub fn masked_dialogue_s(&self) -> Option<Vec<Range<f64>>> {
        Some(self.assessment.masked_dialogue()?.iter().map(|place| place.start_s..place.end_s).collect())
    }

    /// Returns each channel's peaks, in the layout's order. An album has none.
    pub fn channel_peaks(&self) -> &[ChannelPeaks] {
        self.assessment.channel_peaks.as_deref().unwrap_or_default()
    }

    /// Returns the readings at every 100 ms, of the last 24 hours at most.
    pub fn history(&self) -> impl Iterator<Item = Moment> {
        history::moments(&self.measurement.timeline, &self.assessment)
    }

    /// Returns the verdict by the first spec, or `None` if no spec was given.
    pub fn verdict(&self) -> Option<Verdict<'_>> {
        self.verdicts().next()
    }

    /// Returns a verdict for each spec.
    pub fn verdicts(&self) -> impl Iterator<Item = Verdict<'_>> {
        self.assessment
            .verdicts
            .iter()
            .zip(&self.obstacles)
            .map(|(verdict, obstacles)| Verdict { verdict, obstacles })
    }

    /// Returns what became of the copy, if [`Check::normalise`](super::Check::normalise) made this report.
    pub fn correction(&self) -> Option<Correction<'_>> {
        self.heading.correction.as_ref().map(Correction)
    }

    /// Returns the SHA-256 of the input, if [`Check::checksum`](super::Check::checksum) asked for it and it is one file.
    pub fn sha256(&self) -> Option<&str> {
        let [only] = &self.heading.checksums[..] else { return None };
        Some(&only.sha256)
    }

    /// Returns the part of the file that was measured, if a range was asked for.
    pub fn range_s(&self) -> Option<Range<f64>> {
        self.assessment.file_range.map(|range| range.start_s..range.end_s)
    }

    /// Formats a time from the start of the input, as this report's sentences do.
    pub fn place(&self, seconds: f64) -> String {
        self.assessment.timebase.label(FileClock::time(seconds))
    }

    /// Returns the messages of the findings about the audio. Those that rule out a pass come first.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Returns all that there is to say beyond the figures: first about the audio, and then by each spec.
    pub fn findings(&self) -> Vec<Finding> {
        self.assessment.all_findings().iter().map(|finding| Finding::of(finding, &self.assessment)).collect()
    }

    /// Returns true if the check is [strict](super::Check::strict) and met a warning, which fails even with no spec.
    pub fn fails_on_a_warning(&self) -> bool {
        let mut warnings =
            self.assessment.findings.iter().filter(|finding| finding.effect == Effect::Warning);
        warnings.any(|warning| weigh(warning, None, self.assessment.is_strict) == Some(Effect::Fails))
    }

    /// Returns the classic meters' readings, if any of them was on.
    pub fn classic_readings(&self) -> Option<&ClassicReadings> {
        self.assessment.meters.classic.as_ref()
    }

    /// Returns BS.2103's comparison, if it was on.
    pub fn comparison(&self) -> Option<Comparison> {
        self.assessment.meters.comparison
    }

    /// Returns the spectrum, if it was on.
    pub fn spectrum(&self) -> Option<&[Band]> {
        self.assessment.meters.spectrum.as_deref()
    }

    /// Returns the classic meters, the comparison and the spectrum as a table.
    pub fn meter_rows(&self) -> Vec<MeterRow> {
        self.assessment.meters.rows()
    }

    /// Returns one line, as `loudline --json` prints it.
    pub fn json(&self) -> String {
        json::line(&self.entry(None), Words::COMMAND)
    }

    /// Returns a page that needs no other file. [`Page`](super::Page) holds several reports.
    pub fn html(&self) -> String {
        html::page(&[self.entry_with_charts()], Coverage::Whole)
    }

    /// Returns the history, as `loudline --csv` writes it.
    pub fn csv_rows(&self) -> Vec<u8> {
        csv::rows(
            &self.title(),
            &self.measurement.timeline,
            &self.assessment,
            self.assessment.timebase.timecode,
        )
    }

    /// Returns the envelopes that [`Check::envelopes`](super::Check::envelopes) asked for, as `loudline --envelopes`
    /// writes them.
    pub fn envelope_rows(&self) -> Vec<u8> {
        self.envelopes.rows(&self.title(), &self.assessment.timebase)
    }

    fn entry(&self, charts: Option<Charts>) -> Entry {
        Entry { heading: self.heading.clone(), result: Ok(self.assessment.clone()), charts }
    }

    pub(crate) fn entry_with_charts(&self) -> Entry {
        let timeline = &self.measurement.timeline;
        self.entry(timeline.extent().map(|_| Charts::of(timeline, None, &self.assessment)))
    }
}

impl fmt::Debug for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Report")
            .field("title", &self.title())
            .field("figures", &self.figures())
            .finish_non_exhaustive()
    }
}
