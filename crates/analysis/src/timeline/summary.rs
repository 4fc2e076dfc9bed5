//! The figures of a programme, or of a range of it.

use super::dialogue::Dialogue;
use super::{CellTotals, Format, Slices, SmallNumber, Timeline, Ungated};
use crate::encoding::Encoding;
use crate::quantity::{Need, Quantity, Span};
use crate::time::{ProgrammeClock, Stretch, Time};
use loudline_engine::meter::gating::{Blocks, ShortTerms, Spread};
use loudline_engine::meter::grid::{MOMENTARY_SLICES, SHORT_TERM_SLICES, SLICES_PER_SECOND};
use loudline_engine::meter::integrator::{Integrator, slices_in};
use loudline_engine::meter::level::{Power, difference};
use loudline_engine::meter::loudness::{Energy, Gates, Loudness};
use loudline_engine::meter::options::{Options, RangeOptions};
use loudline_engine::meter::slice::seconds_at;
use std::borrow::Cow;

const MAX_GAPS: usize = 100;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Summary {
    /// The slices that the figures describe, as far as they are still in the history.
    pub slices: Slices,
    pub duration_s: f64,
    pub integrated_lufs: Option<f64>,
    /// Only a whole sound that is too short for integrated loudness has this.
    pub short_sound_lufs: Option<f64>,
    pub spread: Option<Spread>,
    pub max_momentary_lufs: Option<f64>,
    pub max_short_term_lufs: Option<f64>,
    pub true_peak_dbtp: Option<f64>,
    pub sample_peak_dbfs: Option<f64>,
    /// When the highest true peak came.
    pub true_peak_at: Option<Time>,
    pub has_unusable_samples: bool,
    pub first_unusable: Option<Time>,
    pub gaps: Vec<Stretch>,
    pub dialogue: Option<Dialogue>,
    pub ungated: Ungated,
}

impl Summary {
    pub fn value(&self, quantity: Quantity, format: &Format, encoding: Option<&Encoding>) -> Option<f64> {
        let dialogue = self.complete_dialogue();
        match quantity {
            Quantity::Integrated => self.integrated_lufs,
            Quantity::Dialogue => dialogue?.lufs,
            Quantity::TruePeak => self.true_peak_dbtp,
            Quantity::SamplePeak => self.sample_peak_dbfs,
            Quantity::MaxShortTerm => self.max_short_term_lufs,
            Quantity::MaxMomentary => self.max_momentary_lufs,
            Quantity::Range => self.range_lu(),
            Quantity::LoudnessToDialogue => dialogue.and(self.loudness_to_dialogue_lu()),
            Quantity::LeqM => self.ungated.leq_m_db,
            Quantity::Rms => self.ungated.rms_dbfs,
            Quantity::NoiseFloor => self.ungated.noise_floor_dbfs,
            Quantity::HeadRoomTone => self.ungated.head_room_tone_s,
            Quantity::TailRoomTone => self.ungated.tail_room_tone_s,
            Quantity::SampleRate => Some(format.rate_hz.into()),
            Quantity::Channels => Some(format.layout.channels().len() as f64),
            Quantity::Codec | Quantity::BitRateMode => None,
            Quantity::BitDepth => encoding?.bit_depth.map(f64::from),
            Quantity::BitRate => encoding?.bit_rate_kbps,
            Quantity::Duration => Some(self.duration_s),
        }
    }

    /// Returns the values that doubt about the speech allows, if it bears on this quantity.
    pub fn span(&self, quantity: Quantity) -> Option<Span> {
        let span =
            self.complete_dialogue().filter(|_| quantity.description().need == Need::Speech)?.span_lufs?;
        if quantity == Quantity::LoudnessToDialogue {
            return self
                .integrated_lufs
                .map(|lufs| Span { least: lufs - span.most, most: lufs - span.least });
        }
        Some(span)
    }

    pub fn range_lu(&self) -> Option<f64> {
        self.spread.map(Spread::range_lu)
    }

    pub fn peak_to_loudness_lu(&self) -> Option<f64> {
        difference(self.true_peak_dbtp, self.integrated_lufs)
    }

    /// Returns the dialogue figures, if they were measured over all of the programme.
    pub fn complete_dialogue(&self) -> Option<&Dialogue> {
        self.dialogue.as_ref().filter(|dialogue| dialogue.is_complete())
    }

    pub fn loudness_to_dialogue_lu(&self) -> Option<f64> {
        difference(self.integrated_lufs, self.dialogue.as_ref()?.lufs)
    }
}

impl Timeline {
    /// Returns the figures of `range`, or with `None` of everything since the measurement began.
    pub fn summary(&self, range: Option<Slices>, options: &Options) -> Summary {
        let slices = range.clone().or_else(|| self.extent()).unwrap_or_default();
        let totals = self.totals_of(&range);
        let integrated = self.rolled(&range, &slices, options.integration_window_s);
        let energy =
            integrated.clone().filter(|_| options.ungated).map_or(totals, |part| self.totals(part)).energy();
        let short_terms = match self.rolled(&range, &slices, options.range_window_s) {
            part if options.range == RangeOptions::default() => self.short_terms_of(part),
            part => {
                Cow::Owned(self.gated(part.unwrap_or(slices.clone()), options.range, |_| true).short_terms)
            }
        };
        let loudness =
            Loudness::of(&self.blocks_of(integrated), &short_terms, energy, totals.maxima, options);

        let searched = slices.start..slices.end + i64::from(range.is_none());
        let true_peak = totals.maxima.peaks.true_peak;
        let highest = self.first_where(searched.clone(), |part| {
            true_peak > 0.0 && part.maxima.peaks.true_peak == true_peak
        });
        let unusable = self.first_where(searched, |part| part.unusable > 0);
        Summary {
            duration_s: totals.played_slices() / SLICES_PER_SECOND,
            integrated_lufs: loudness.integrated_lufs,
            short_sound_lufs: None,
            spread: loudness.spread,
            max_momentary_lufs: loudness.max_momentary_lufs,
            max_short_term_lufs: loudness.max_short_term_lufs,
            true_peak_dbtp: loudness.true_peak_dbtp,
            sample_peak_dbfs: loudness.sample_peak_dbfs,
            true_peak_at: highest.map(|index| ProgrammeClock::time(seconds_at(index, 0))),
            has_unusable_samples: totals.unusable > 0,
            first_unusable: unusable.map(|index| {
                ProgrammeClock::time(
                    seconds_at(index, 0)
                        + f64::from(self.cell(index).unusable_ms.map_or(0, SmallNumber::get)) / 1e3,
                )
            }),
            gaps: self.gaps_of(&range, &slices),
            dialogue: None,
            ungated: Ungated::default(),
            slices,
        }
    }

    /// Returns the ungated loudness of a sound over its own length, if that is under the 400 ms of a gating block.
    pub fn short_sound_lufs(&self) -> Option<f64> {
        let Energy { power, slices } = self.totals_of(&None).energy();
        Power(power.0 / slices).lufs().filter(|_| 0.0 < slices && slices < MOMENTARY_SLICES as f64)
    }

    /// Returns the totals of a range. Its maxima count only the windows that lie wholly inside it.
    pub(super) fn totals_of(&self, range: &Option<Slices>) -> CellTotals {
        let Some(range) = range else {
            let extent = self.extent().unwrap_or_default();
            let retired = self.retired().map(|retired| retired.totals).unwrap_or_default();
            // The ringing after the last frame can lie in the slice beyond it.
            return self.totals(extent.start..extent.end + 1).plus(&retired);
        };
        // A window of ticks reaches one slice further back than one of whole slices.
        let from = |slices: usize| self.totals(range.start + slices as i64..range.end);
        let mut totals = self.totals(range.clone());
        totals.maxima.momentary = from(MOMENTARY_SLICES).maxima.momentary;
        totals.maxima.block = from(MOMENTARY_SLICES - 1).maxima.block;
        totals.maxima.short_term =
            from(SHORT_TERM_SLICES).maxima.short_term.max(from(SHORT_TERM_SLICES - 1).short_term.most);
        totals
    }

    fn first_where(&self, slices: Slices, holds: impl Fn(&CellTotals) -> bool) -> Option<i64> {
        let run = self.runs(slices).find(|run| holds(&run.totals()))?;
        Some(run.first + run.cells.iter().position(|cell| holds(&cell.into()))? as i64)
    }

    /// Returns the part that a rolling window leaves.
    pub fn rolled(&self, range: &Option<Slices>, slices: &Slices, window_s: Option<f64>) -> Option<Slices> {
        let end = slices.end - i64::from(!self.cell(slices.end - 1).is_whole());
        window_s.map(|s| (end - slices_in(s) as i64).max(slices.start)..end).or(range.clone())
    }

    /// Returns the gaps. A programme begins and ends where it was played, but a range that the user set must be
    /// full.
    fn gaps_of(&self, range: &Option<Slices>, slices: &Slices) -> Vec<Stretch> {
        let mut gaps = self.gaps(slices.clone(), MAX_GAPS);
        if range.is_none() {
            let played = Stretch::of(slices);
            gaps.retain(|gap| gap.start_s > played.start_s && gap.end_s < played.end_s);
        }
        gaps
    }

    pub(super) fn blocks_of(&self, range: Option<Slices>) -> Cow<'_, Blocks> {
        let Some(range) = range else { return Cow::Borrowed(&self.gates.blocks) };
        let mut blocks = Blocks::default();
        for (_, cell) in self.cells(range.start + MOMENTARY_SLICES as i64 - 1..range.end) {
            blocks.add(cell.windows.block.into());
        }
        Cow::Owned(blocks)
    }

    pub fn short_terms_of(&self, range: Option<Slices>) -> Cow<'_, ShortTerms> {
        let Some(range) = range else { return Cow::Borrowed(&self.gates.short_terms) };
        let mut values = ShortTerms::default();
        for (_, cell) in self.cells(range.start + SHORT_TERM_SLICES as i64 - 1..range.end) {
            values.add(cell.windows.short_term.into());
        }
        Cow::Owned(values)
    }

    /// Gates the cells with a `wanted` index as if they followed one another, apart from gaps.
    pub(super) fn gated(
        &self,
        slices: Slices,
        range: RangeOptions,
        mut wanted: impl FnMut(i64) -> bool,
    ) -> Gates {
        let mut options = Options::default();
        options.range = range;
        let mut integrator = Integrator::new(&options);
        let mut next = slices.start;
        for (index, cell) in self.cells(slices).filter(|(_, cell)| cell.is_whole()) {
            if index != next {
                integrator.gap();
            }
            next = index + 1;
            if wanted(index) {
                integrator.push(cell.power);
            }
        }
        integrator.gates
    }
}
