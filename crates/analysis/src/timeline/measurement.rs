use super::ungated::{self, Ungated};
use super::{Slices, Timeline, peak_channel};
use crate::evidence::Evidence;
use loudline_engine::meter::options::Options;
use loudline_engine::meter::slice::{Peaks, Slice};
use loudline_engine::meter::slicer::Sink;
use loudline_engine::meter::{Layout, MAX_CHANNELS};

/// What was measured, and how.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Format {
    pub rate_hz: u32,
    pub layout: Layout,
    pub options: Options,
}

/// One programme, as the plugin and the command both gather it.
#[derive(Clone, Default)]
pub struct Measurement {
    pub timeline: Timeline,
    pub evidence: Evidence,
    /// The ungated totals of an album's tracks.
    absorbed: Option<ungated::UngatedTotals>,
    pub channel_peaks: [Peaks; MAX_CHANNELS],
    /// Cells hold one peak for all channels. Once a replay may have taken a channel's own peak
    /// away, that peak covers only what was played since.
    pub channel_peaks_are_partial: bool,
}

impl Measurement {
    /// Counts in the figures of another programme, as an album does with a track.
    pub fn absorb(&mut self, track: &Self) {
        self.timeline.absorb(&track.timeline);
        let totals = ungated::UngatedTotals::of(&track.evidence, &track.timeline);
        self.absorbed = Some(self.absorbed.map_or(totals, |so_far| so_far.plus(totals)));
    }

    /// Returns it as it would be this many slices later. Any retired history is left out.
    pub fn shifted(&self, slices: i64) -> Self {
        let mut timeline = Timeline::default();
        let cells = self.timeline.cells(self.timeline.extent().unwrap_or_default());
        cells
            .filter(|(_, cell)| cell.is_played())
            .for_each(|(index, &cell)| timeline.write(index + slices, cell));
        Self { timeline, evidence: self.evidence.shifted(slices), ..*self }
    }

    pub fn ungated(&self, range: Slices) -> Ungated {
        Ungated::of(&self.evidence, &self.timeline, range, self.absorbed)
    }

    /// Audio that reached `gone` has been replaced. A channel whose peak may have been there falls
    /// back on its `recent` one.
    pub fn forget_peaks(&mut self, gone: Peaks, recent: &[Peaks]) {
        for (highest, &recent) in self.channel_peaks.iter_mut().zip(recent) {
            let may_be_gone = gone.reaches_true_peak(*highest) || gone.reaches_sample_peak(*highest);
            let is_renewed = recent.reaches_true_peak(*highest) && recent.reaches_sample_peak(*highest);
            if may_be_gone && !is_renewed {
                *highest = recent;
                self.channel_peaks_are_partial = true;
            }
        }
    }

    pub fn raise_channel(&mut self, channel: usize, peaks: Peaks) {
        if let Some(highest) = self.channel_peaks.get_mut(channel) {
            *highest = highest.max(peaks);
        }
    }
}

impl Sink for Measurement {
    fn slice(&mut self, slice: &Slice, channels: &[Peaks]) {
        self.timeline.put(slice);
        self.timeline.note_peak_channel(slice, peak_channel(channels));
        for (channel, &peaks) in channels.iter().enumerate() {
            self.raise_channel(channel, peaks);
        }
    }
}
