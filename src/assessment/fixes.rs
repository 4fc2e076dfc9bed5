//! One list of what to fix, from the findings and the verdict, with the worst first.

use super::Assessment;
use crate::delivery::{LimitCheck, Outcome, Verdict, first_above, highest_overs};
use loudline_analysis::findings::{Effect, Finding, FindingKind};
use loudline_analysis::quantity::Quantity;
use loudline_analysis::signal;
use loudline_analysis::text::tenths;
use loudline_analysis::time::Stretch;
use loudline_analysis::timeline::{Measurement, Slices};
use loudline_engine::meter::Channel;
use loudline_engine::meter::level::amplitude_db;
use std::sync::Arc;

/// Of one limit or one finding, the list has this many places.
const MOST_PLACES: usize = 100;
const MOST_PASSAGES: usize = 5;

/// How much an entry matters, from the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Weight {
    Fails,
    /// It keeps the programme from passing, though nothing is known to be wrong.
    Withholds,
    Warns,
    /// It is no fault, but the place where turning down does most.
    Raises,
}

impl Weight {
    fn of(effect: Effect) -> Option<Self> {
        match effect {
            Effect::Note => None,
            Effect::Warning => Some(Self::Warns),
            Effect::Fails => Some(Self::Fails),
            _ => Some(Self::Withholds),
        }
    }
}

#[derive(Clone, Debug)]
pub enum Trouble {
    /// A finding with several places has only the value of its worst, which no one place may show.
    Finding {
        finding: Arc<Finding>,
        has_own_value: bool,
    },
    Clipping {
        finding: Arc<Finding>,
        peak_dbtp: Option<f64>,
    },
    /// A limit that the programme breaks as a whole.
    Breach {
        finding: Arc<Finding>,
        check: Box<LimitCheck>,
    },
    Over {
        quantity: Quantity,
        level_db: f64,
        max: f64,
    },
    LoudPassage {
        lufs: f64,
        raise_lu: f64,
    },
    FileDiffers,
}

#[derive(Clone, Debug)]
pub struct Fix {
    pub weight: Weight,
    pub trouble: Trouble,
    /// This is `None` for what is wrong with the whole programme.
    pub place: Option<Stretch>,
    pub channels: Vec<Channel>,
    /// Entries of one weight are ordered by this, from the greatest.
    size: f64,
}

#[derive(Clone, Default)]
pub struct Fixes {
    pub all: Vec<Fix>,
    /// Some places were left out, being lesser than a hundred of their kind.
    pub has_more: bool,
}

impl Fix {
    pub fn new(weight: Weight, trouble: Trouble, place: Option<Stretch>) -> Self {
        Self { weight, trouble, place, channels: Vec::new(), size: 0.0 }
    }
}

impl Fixes {
    /// `range` is the programme's, as the criteria have it.
    pub fn of(assessment: &Assessment, measurement: &Measurement, range: Option<Slices>) -> Self {
        let mut fixes = Self::default();
        if assessment.summary.duration_s == 0.0 {
            return fixes;
        }
        let verdict = assessment.verdict();
        let obstacles = verdict.into_iter().flat_map(|verdict| verdict.obstacles.iter());
        let of_spec = obstacles.filter(|own| !assessment.findings.iter().any(|known| known == *own));
        for finding in assessment.findings.iter().chain(of_spec) {
            let effect = verdict.map_or(Some(finding.effect), |verdict| verdict.weigh(finding));
            if let Some(weight) = effect.and_then(Weight::of) {
                fixes.add_finding(weight, finding, assessment, measurement);
            }
        }
        if let Some(verdict) = verdict {
            for check in &verdict.checks {
                fixes.add_check(check, verdict, assessment, measurement);
            }
            fixes.add_loud_passages(verdict, measurement, range);
        }
        fixes.sort();
        fixes
    }

    pub fn sort(&mut self) {
        self.all.sort_by(|a, b| a.weight.cmp(&b.weight).then(b.size.total_cmp(&a.size)));
    }

    /// Returns how many entries are faults, which loud passages are not.
    pub fn fault_count(&self) -> usize {
        self.all.iter().filter(|fix| fix.weight != Weight::Raises).count()
    }

    fn add_finding(
        &mut self,
        weight: Weight,
        finding: &Finding,
        assessment: &Assessment,
        measurement: &Measurement,
    ) {
        let (kind, layout) = (finding.detail.kind(), &assessment.format.layout);
        let (places, finding) = (assessment.places_on_graph(finding), Arc::new(finding.clone()));
        let trouble = Trouble::Finding { finding: finding.clone(), has_own_value: places.len() <= 1 };
        let whole = Fix { channels: finding.channels.clone(), ..Fix::new(weight, trouble, None) };
        if places.is_empty() {
            return self.all.push(whole);
        }
        self.has_more |= places.len() > MOST_PLACES;
        for place in places.into_iter().take(MOST_PLACES) {
            let mut fix = Fix { place: Some(place), size: place.length_s() / 1e3, ..whole.clone() };
            if let Some(channels) = signal::channels_at(kind, place, &measurement.evidence, layout) {
                fix.channels = channels;
            }
            if kind == FindingKind::Clipping {
                let peaks = measurement.timeline.totals(place.covering_slices()).maxima.peaks;
                fix.trouble =
                    Trouble::Clipping { finding: finding.clone(), peak_dbtp: amplitude_db(peaks.true_peak) };
            }
            self.all.push(fix);
        }
    }

    fn add_check(
        &mut self,
        check: &LimitCheck,
        verdict: &Verdict,
        assessment: &Assessment,
        measurement: &Measurement,
    ) {
        let Some(finding) = verdict.breach(check) else { return };
        let Some(weight) = Weight::of(finding.effect) else { return };
        let quantity = check.limit.quantity;
        let trouble = Trouble::Breach { finding: finding.into(), check: check.clone().into() };
        let whole = Fix { size: check.excess().map_or(0.0, f64::abs), ..Fix::new(weight, trouble, None) };
        let Some(max) = check.limit.max.filter(|_| !check.broken.is_empty()) else {
            return self.all.push(whole);
        };
        let (summary, channels) = (&assessment.summary, assessment.format.layout.channels());
        let overs =
            highest_overs(quantity, first_above(max), summary, &measurement.timeline, MOST_PLACES + 1);
        if overs.is_empty() {
            return self.all.push(Fix { place: check.broken.first().copied(), ..whole });
        }
        self.has_more |= overs.len() > MOST_PLACES;
        for over in overs.into_iter().take(MOST_PLACES) {
            self.all.push(Fix {
                place: Some(over.place),
                channels: over
                    .channel
                    .and_then(|channel| channels.get(channel))
                    .into_iter()
                    .copied()
                    .collect(),
                trouble: Trouble::Over { quantity, level_db: over.level_db, max },
                size: over.level_db - max,
                weight,
            });
        }
    }

    fn add_loud_passages(&mut self, verdict: &Verdict, measurement: &Measurement, range: Option<Slices>) {
        let is_too_loud = match verdict.check(Quantity::Integrated) {
            Some(check) => check.excess().is_some_and(|above| above > 0.0),
            None => {
                verdict.outcome == Outcome::Normalised
                    && verdict.gain_db.is_some_and(|gain| tenths(gain) < 0.0)
            }
        };
        if !is_too_loud {
            return;
        }
        for passage in measurement.timeline.loud_passages(range, MOST_PASSAGES) {
            let trouble = Trouble::LoudPassage { lufs: passage.lufs, raise_lu: passage.raise_lu };
            let place = Some(Stretch::of(&passage.slices));
            self.all.push(Fix { size: passage.raise_lu, ..Fix::new(Weight::Raises, trouble, place) });
        }
    }
}
