use super::{Figures, MeterRow, Moment, Verdict};
use crate::delivery::Account;
use crate::report::charts::Charts;
use crate::report::{Assessment, Entry, csv, history, html, json, title};
use crate::timeline::Measurement;
use crate::{Band, ChannelPeaks, ClassicReadings, Comparison, Layout};
use std::fmt;

/// One programme, measured and judged.
pub struct Report {
    pub(crate) source: String,
    pub(crate) part: Option<String>,
    pub(crate) assessment: Assessment,
    pub(crate) measurement: Measurement,
    pub(crate) account: Account,
}

impl Report {
    /// The first line of a file of [`Self::csv_rows`].
    pub const CSV_HEADER: &str = csv::HEADER;

    /// The input's name, with the track or channels if they were chosen.
    pub fn title(&self) -> String {
        title(&self.source, self.part.as_deref())
    }

    /// The rate that it was measured at.
    pub fn sample_rate_hz(&self) -> u32 {
        self.assessment.format.rate_hz
    }

    /// The layout that gave the weights.
    pub fn layout(&self) -> Layout {
        self.assessment.format.layout
    }

    /// The program that decoded it, if Loudline did not.
    pub fn other_decoder(&self) -> Option<&str> {
        self.assessment.other_decoder()
    }

    /// Of the whole programme.
    pub fn figures(&self) -> Figures {
        Figures::of(&self.assessment.summary)
    }

    /// In the layout's order. An album has none.
    pub fn channel_peaks(&self) -> &[ChannelPeaks] {
        self.assessment.channel_peaks.as_deref().unwrap_or_default()
    }

    /// The readings at every 100 ms, of the last 24 hours at most.
    pub fn history(&self) -> impl Iterator<Item = Moment> {
        history::moments(&self.measurement.timeline, self.assessment.summary.slices.clone())
    }

    /// `None` if no spec was given.
    pub fn verdict(&self) -> Option<Verdict<'_>> {
        self.assessment.verdict.as_ref().map(Verdict)
    }

    /// What the reader should know, what rules out a pass first.
    pub fn warnings(&self) -> &[String] {
        &self.assessment.warnings
    }

    /// If any classic meter was on.
    pub fn classic_readings(&self) -> Option<&ClassicReadings> {
        self.assessment.meters.classic.as_ref()
    }

    /// If BS.2103's comparison was on.
    pub fn comparison(&self) -> Option<Comparison> {
        self.assessment.meters.comparison
    }

    /// If the spectrum was on.
    pub fn spectrum(&self) -> Option<&[Band]> {
        self.assessment.meters.spectrum.as_deref()
    }

    /// The last three, as a table.
    pub fn meter_rows(&self) -> Vec<MeterRow> {
        self.assessment.meters.rows()
    }

    /// One line, as `loudline --json` prints it.
    pub fn json(&self) -> String {
        json::line(&self.entry(None))
    }

    /// A page that needs no other file. [`Page`](super::Page) holds several reports.
    pub fn html(&self) -> String {
        html::page(&[self.entry_with_charts()])
    }

    /// The history, as `loudline --csv` writes it.
    pub fn csv_rows(&self) -> Vec<u8> {
        csv::rows(&self.title(), &self.measurement.timeline, &self.assessment.summary.slices)
    }

    fn entry(&self, charts: Option<Charts>) -> Entry {
        let result = Ok(Assessment { charts, ..self.assessment.clone() });
        Entry { source: self.source.clone(), part: self.part.clone(), result }
    }

    pub(crate) fn entry_with_charts(&self) -> Entry {
        let timeline = &self.measurement.timeline;
        self.entry(timeline.extent().map(|_| Charts::of(timeline, None)))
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
