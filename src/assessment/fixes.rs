//! One list of what to fix, from the findings and the verdict, with the worst first.

use super::Assessment;
use crate::delivery::{LimitCheck, Outcome, Verdict, first_above, highest_overs};
use loudline_analysis::findings::{Effect, Finding, FindingKind};
use loudline_analysis::quantity::{Description, Quantity};
use loudline_analysis::signal;
use loudline_analysis::text::{level, signed, tenths};
use loudline_analysis::time::Stretch;
use loudline_analysis::timeline::{Measurement, Slices};
use loudline_engine::meter::Channel;
use loudline_engine::meter::level::amplitude_db;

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
pub struct Fix {
    pub weight: Weight,
    pub what: String,
    /// This is `None` for what is wrong with the whole programme.
    pub place: Option<Stretch>,
    pub channels: Vec<Channel>,
    /// The level, and how far it is from where it should be, each with its unit. Either may be empty.
    pub level: String,
    pub distance: String,
    /// A whole sentence, with what to do.
    pub help: String,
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
    pub fn new(weight: Weight, what: &str, place: Option<Stretch>, help: String) -> Self {
        let mut letters = what.chars();
        let what = letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect();
        Self {
            weight,
            what,
            place,
            channels: Vec::new(),
            level: String::new(),
            distance: String::new(),
            help,
            size: 0.0,
        }
    }

    pub fn channel_names(&self) -> String {
        Vec::from_iter(self.channels.iter().map(|channel| channel.label())).join(" ")
    }
}

fn distance(above: f64, step: &str) -> String {
    format!("{:.1} {step} {}", above.abs(), if above < 0.0 { "under" } else { "over" })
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
        let mut whole = Fix::new(weight, &finding.title(), None, finding.message());
        whole.channels.clone_from(&finding.channels);
        let places = assessment.places_on_graph(finding);
        // The value of a finding with several places is that of its worst.
        if let Some((value, unit)) = finding.value().filter(|_| places.len() <= 1) {
            whole.level = format!("{} {unit}", level(value));
        }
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
                fix.level = format!("{} dBTP", signed(amplitude_db(peaks.true_peak)));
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
        let Description { label, unit, step, .. } = quantity.description();
        let mut whole = Fix::new(weight, label, None, finding.message());
        whole.level = check.value_text();
        if let Some(above) = check.excess() {
            whole.distance = distance(above, step);
            whole.size = above.abs();
        }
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
            let above = tenths(over.level_db) - max;
            self.all.push(Fix {
                place: Some(over.place),
                channels: over
                    .channel
                    .and_then(|channel| channels.get(channel))
                    .into_iter()
                    .copied()
                    .collect(),
                level: format!("{} {unit}", signed(over.level_db)),
                distance: distance(above, step),
                help: format!("bring the {label} here down by {above:.1} {step}, to {} {unit}", level(max)),
                size: over.level_db - max,
                ..whole.clone()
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
            let raise = format!("{:.1} LU", passage.raise_lu);
            let help = format!("without this passage, integrated loudness would be {raise} lower");
            self.all.push(Fix {
                level: format!("{} LUFS", level(passage.lufs)),
                distance: format!("raises I {raise}"),
                size: passage.raise_lu,
                ..Fix::new(Weight::Raises, "loud passage", Some(Stretch::of(&passage.slices)), help)
            });
        }
    }
}
