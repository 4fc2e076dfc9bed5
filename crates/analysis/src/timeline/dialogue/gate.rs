//! From the places of speech to the figures of dialogue.

use super::balance::Balance;
use super::figures::{Dialogue, Ruling, Sum, Tally};
use super::{Stem, extend, weighing};
use crate::findings::{Detail, Shortfall, StemFault};
use crate::time::{Stretch, Timebase};
use crate::timeline::stretches::NEAR_SLICES;
use crate::timeline::{Cell, Slices, Timeline};
use loudline_engine::meter::gating::Spread;
use loudline_engine::meter::options::RangeOptions;
use std::sync::Arc;

/// While audio plays, the speech detector or a stem is always up to this far behind.
const LAG_SLICES: u32 = 2;

/// A masked stretch shorter than a word is not worth listing.
const SHORTEST_MASKED_SLICES: i64 = 3;

/// What says where the speech is.
#[derive(Clone, Debug, PartialEq)]
pub enum Gate {
    Detector,
    Stem(Arc<Stem>),
    /// An album, whose tracks were each gated by themselves.
    Tracks(Box<Dialogue>),
}

impl Timeline {
    /// Returns the dialogue figures of `range`, or with `None` of the whole measurement.
    pub fn dialogue(&self, range: Option<Slices>, gate: &Gate, timebase: &Timebase) -> Dialogue {
        let slices = range.clone().or_else(|| self.extent()).unwrap_or_default();
        let cells: Vec<_> = self.cells(slices).filter(|(_, cell)| cell.is_whole()).collect();
        match gate {
            Gate::Tracks(dialogue) => (**dialogue).clone(),
            Gate::Stem(stem) => self.dialogue_by_stem(&range, &cells, stem, timebase),
            Gate::Detector => {
                let is_behind = self.totals_of(&range).undecided > LAG_SLICES;
                let shortfall =
                    is_behind.then(|| Detail::DialogueIncomplete { cause: Shortfall::DetectorBehind }.into());
                let found = self.dialogue_by(&range, &cells, &weighing::rulings(&cells));
                let mut tally = found.tally;
                tally.is_estimate = true;
                Dialogue { shortfall, range_lu: found.range_lu, spoken: found.spoken, ..tally.figures() }
            }
        }
    }

    fn dialogue_by_stem(
        &self,
        range: &Option<Slices>,
        cells: &[(i64, &Cell)],
        stem: &Stem,
        timebase: &Timebase,
    ) -> Dialogue {
        let (powers, unplayed) = stem.powers_at(cells.iter().map(|&(index, _)| index));
        let balance =
            Balance::of(&Vec::from_iter(cells.iter().map(|(_, cell)| cell.power)), &powers, stem.levels);
        let mut places = Vec::new();
        let fault = if stem.fault.is_some() {
            stem.fault.clone()
        } else if unplayed.iter().map(|slices| slices.end - slices.start).sum::<i64>() > LAG_SLICES.into() {
            places.extend(unplayed.iter().map(Stretch::of));
            Some(StemFault::NotPlayed)
        } else if stem.levels.voice == 0.0 {
            Some(StemFault::Silent)
        } else if range.is_none() && self.retired().is_some() {
            Some(StemFault::OnlyLastDay)
        } else if balance.fits == Some(false) {
            Some(StemFault::DoesNotFit)
        } else {
            None
        };
        let shortfall = fault.map(|fault| {
            let cause = Shortfall::Stem { name: stem.name.clone(), fault };
            Detail::DialogueIncomplete { cause }.at(&places, timebase)
        });
        let mut masked = Vec::new();
        for (&(index, _), _) in cells.iter().zip(&balance.is_masked).filter(|(_, is_masked)| **is_masked) {
            extend(&mut masked, index);
        }
        masked.dedup_by(|next, last| {
            let is_near = next.start - last.end < NEAR_SLICES;
            last.end = if is_near { next.end } else { last.end };
            is_near
        });
        masked.retain(|slices| slices.end - slices.start >= SHORTEST_MASKED_SLICES);
        Dialogue {
            is_stem_unproven: shortfall.is_none() && balance.fits.is_none(),
            shortfall,
            stem: Some(stem.name.clone()),
            masked: masked.iter().map(Stretch::of).collect(),
            ..self.dialogue_by(range, cells, &balance.rulings)
        }
    }

    fn dialogue_by(&self, range: &Option<Slices>, cells: &[(i64, &Cell)], rulings: &[Ruling]) -> Dialogue {
        let retired = self.retired().filter(|_| range.is_none());
        let earlier = retired.map_or(Sum::default(), |retired| Sum {
            slices: retired.totals.speech,
            audible_slices: retired.totals.gated_speech,
            power: retired.totals.gated_speech_power,
        });
        let ruled: Vec<_> = cells.iter().zip(rulings).map(|(&(_, cell), &ruling)| (cell, ruling)).collect();
        let tally = Tally::of(&ruled, earlier, self.totals_of(range).played_slices());

        let mut spoken: Vec<Slices> = Vec::new();
        for (&(index, _), _) in cells.iter().zip(rulings).filter(|(_, ruling)| ruling.counts()) {
            extend(&mut spoken, index);
        }
        let slices = spoken.first().zip(spoken.last()).map_or(0..0, |(first, last)| first.start..last.end);
        let mut ahead = spoken.iter().peekable();
        let joined = self.gated(slices, RangeOptions::default(), |index| {
            ahead.next_if(|stretch| stretch.end <= index);
            ahead.peek().is_some_and(|stretch| stretch.contains(&index))
        });
        Dialogue {
            range_lu: joined.short_terms.spread().map(Spread::range_lu),
            spoken: spoken.iter().map(Stretch::of).collect(),
            ..tally.figures()
        }
    }
}
