//! The figures of a programme's dialogue, and how sure they are.

use crate::findings::Finding;
use crate::quantity::Span;
use crate::time::Stretch;
use crate::timeline::Cell;
use loudline_engine::meter::level::Power;
use std::ops::Add;

/// The detector is sure of a line's edges, and is a little wrong there. So its spans are wider by this much.
const MARGIN_LU: f64 = 0.2;
const MARGIN_OF_SHARE: f64 = 0.06;

/// Its sure mistakes even out over a programme. These margins are divided by the root of the seconds of speech, and
/// of the programme's. They were chosen so that 95 % of real programmes lie within their spans.
const CHANCE_LU: f64 = 0.8;
const CHANCE_POINTS: f64 = 30.0;

/// With less than this that may be speech, there is less to be wrong about.
const FULL_CHANCE_PERCENT: f64 = 20.0;

#[derive(Clone, Debug, PartialEq)]
pub struct Dialogue {
    pub lufs: Option<f64>,
    pub percent: f64,
    pub range_lu: Option<f64>,
    /// What the loudness and the share would be with the doubtful slices decided either way, and a margin.
    pub span_lufs: Option<Span>,
    pub span_percent: Span,
    /// Why the figures do not cover the programme.
    pub shortfall: Option<Finding>,
    /// Where the speech is, in the measurement's own time.
    pub spoken: Vec<Stretch>,
    /// The name of the stem that says where the speech is, if the detector does not.
    pub stem: Option<String>,
    /// The stem has too little speech to show that it is in time with the mix.
    pub is_stem_unproven: bool,
    /// Where the stem is less than [`super::CLEAR_LU`] above the rest of the mix.
    pub masked: Vec<Stretch>,
    pub tally: Tally,
}

/// Whether a slice counts as speech.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ruling {
    NotSpeech,
    Unlikely,
    Likely,
    /// A voice over a sound that never rests may be a singer's.
    SpeechOrSong,
    Speech,
}

impl Ruling {
    pub fn counts(self) -> bool {
        matches!(self, Self::Likely | Self::SpeechOrSong | Self::Speech)
    }
}

/// The totals of some slices. Those under the absolute gate count towards the share, but not towards the
/// loudness.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sum {
    pub slices: u32,
    pub audible_slices: u32,
    pub power: Power,
}

impl Sum {
    fn of(cell: &Cell) -> Self {
        let is_audible = cell.is_audible();
        let power = if is_audible { cell.power.into() } else { Power::ZERO };
        Self { slices: 1, audible_slices: is_audible.into(), power }
    }

    fn mean(self) -> Power {
        self.power / f64::from(self.audible_slices.max(1))
    }
}

impl Add for Sum {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            slices: self.slices + other.slices,
            audible_slices: self.audible_slices + other.audible_slices,
            power: self.power + other.power,
        }
    }
}

/// What the dialogue figures are made from. The tallies of an album's tracks add up.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tally {
    counted: Sum,
    sure: Sum,
    /// How many of the sure slices may be sung.
    sung_slices: u32,
    /// The doubtful slices that are quieter than the dialogue, and those that are louder.
    quiet: Sum,
    loud: Sum,
    played_slices: f64,
    /// The rulings are the detector's, and not a stem's.
    pub is_estimate: bool,
}

impl Tally {
    /// `earlier` is speech that is no longer in the history.
    pub fn of(ruled: &[(&Cell, Ruling)], earlier: Sum, played_slices: f64) -> Self {
        let mut tally = Self { counted: earlier, sure: earlier, played_slices, ..Self::default() };
        for (cell, _) in ruled.iter().filter(|(_, ruling)| ruling.counts()) {
            tally.counted = tally.counted + Sum::of(cell);
        }
        let mean = tally.counted.mean();
        for (cell, ruling) in ruled {
            let sum = match ruling {
                Ruling::NotSpeech => continue,
                Ruling::Speech => &mut tally.sure,
                Ruling::SpeechOrSong => {
                    tally.sung_slices += 1;
                    &mut tally.sure
                }
                _ if Power::from(cell.power) > mean => &mut tally.loud,
                _ => &mut tally.quiet,
            };
            *sum = *sum + Sum::of(cell);
        }
        tally
    }

    pub fn include(&mut self, other: &Self) {
        self.counted = self.counted + other.counted;
        self.sure = self.sure + other.sure;
        self.sung_slices += other.sung_slices;
        self.quiet = self.quiet + other.quiet;
        self.loud = self.loud + other.loud;
        self.played_slices += other.played_slices;
        self.is_estimate |= other.is_estimate;
    }

    /// Returns the figures that a tally can give, which leaves out the range, the places and any shortfall.
    pub fn figures(self) -> Dialogue {
        let percent = |sum: Sum| 100.0 * f64::from(sum.slices) / self.played_slices.max(1.0);
        let lufs = self.counted.mean().lufs();
        let [quietest, loudest] =
            [self.quiet, self.loud].map(|doubtful| (self.sure + doubtful).mean().lufs());
        let root_s = |slices: f64| (slices / 10.0).max(1.0).sqrt();
        let most_percent = percent(self.sure + self.quiet + self.loud);
        let margins = [
            MARGIN_LU + CHANCE_LU / root_s(self.counted.slices.into()),
            MARGIN_OF_SHARE,
            CHANCE_POINTS / root_s(self.played_slices) * (most_percent / FULL_CHANCE_PERCENT).min(1.0),
        ];
        let [margin_lu, margin, margin_points] = if self.is_estimate { margins } else { [0.0; 3] };
        let least_percent = percent(Sum { slices: self.sure.slices - self.sung_slices, ..self.sure });
        Dialogue {
            lufs,
            percent: percent(self.counted),
            range_lu: None,
            span_lufs: lufs.map(|lufs| Span {
                least: quietest.map_or(lufs, |least| least.min(lufs)) - margin_lu,
                most: loudest.map_or(lufs, |most| most.max(lufs)) + margin_lu,
            }),
            span_percent: Span {
                least: (least_percent * (1.0 - margin) - margin_points).max(0.0),
                most: (most_percent * (1.0 + margin) + margin_points).min(100.0),
            },
            shortfall: None,
            spoken: Vec::new(),
            stem: None,
            is_stem_unproven: false,
            masked: Vec::new(),
            tally: self,
        }
    }
}

impl Dialogue {
    pub fn is_complete(&self) -> bool {
        self.shortfall.is_none()
    }
}
