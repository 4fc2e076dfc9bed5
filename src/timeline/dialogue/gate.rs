//! From the places of speech to the figures of dialogue.

use super::figures::{Dialogue, Ruling, Sum, Tally};
use super::weighing;
use crate::meter::gating::Spread;
use crate::meter::options::RangeOptions;
use crate::timeline::{Cell, Slices, Stretch, Timeline};

/// While audio plays, the speech detector is always up to this far behind.
const LAG_SLICES: u32 = 2;

const UNHEARD: &str = "the dialogue figures are incomplete: the detector has not heard all of the programme";

/// What says where the speech is.
#[derive(Clone, Debug, PartialEq)]
pub enum Gate {
    Detector,
    /// An album, whose tracks were each gated by themselves.
    Tracks(Box<Dialogue>),
}

impl Timeline {
    /// Of `range`, as in [`Self::summary`].
    pub fn dialogue(&self, range: Option<Slices>, gate: &Gate) -> Dialogue {
        let slices = range.clone().or_else(|| self.extent()).unwrap_or_default();
        let cells: Vec<_> = self.cells(slices).filter(|(_, cell)| cell.is_whole()).collect();
        match gate {
            Gate::Tracks(dialogue) => (**dialogue).clone(),
            Gate::Detector => {
                let is_behind = self.totals_of(&range).undecided > LAG_SLICES;
                let shortfall = is_behind.then(|| UNHEARD.to_owned());
                Dialogue { shortfall, ..self.dialogue_by(&range, &cells, &weighing::rulings(&cells)) }
            }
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
            match spoken.last_mut() {
                Some(last) if last.end == index => last.end += 1,
                _ => spoken.push(index..index + 1),
            }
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
