//! One limit, held against one value. Values are rounded to 0.1 first, so that a verdict never
//! contradicts the display.

use super::{Force, Limit};
use loudline_analysis::findings::{Breach, Detail, Finding, Topic};
use loudline_analysis::quantity::{Quantity, Span};
use loudline_analysis::text::tenths;
use loudline_analysis::time::Stretch;
use loudline_analysis::timeline::{CellTotals, HighPoint, Slices, Summary, Timeline};
use loudline_engine::meter::grid::{MOMENTARY_SLICES, SHORT_TERM_SLICES, SLICES_PER_SECOND};
use loudline_engine::meter::level::{Power, amplitude_db};

/// The most places that one check lists.
const MAX_STRETCHES: usize = 100;

/// The result of a check. They are ordered from the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Outcome {
    /// A limit is broken.
    Fail,
    /// Something was not measured, or not checked.
    NotAssessed,
    /// The spec is a service's, which adjusts the level and rejects nothing.
    Normalised,
    /// All was measured, and every limit holds.
    Pass,
}

#[derive(Clone, Debug, PartialEq)]
pub struct LimitCheck {
    pub limit: Limit,
    pub value: Option<f64>,
    /// This stands for a value that is no number: a codec, or "none" for the bit depth of a lossy one.
    pub name: Option<String>,
    /// Where the limit is broken. It is empty for a figure of the whole programme.
    pub broken: Vec<Stretch>,
    /// This is set if the outcome depends on stretches that may or may not be speech.
    pub uncertainty: Option<Uncertainty>,
    /// In an album, the track that the value is of, and then the others that are at fault in the same way.
    pub tracks: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Uncertainty {
    /// The value could be anywhere in this span, and a bound lies inside it.
    Value(Span),
    /// The share of dialogue could be on either side of that which decides the target.
    Share { percent: Span, deciding_percent: f64 },
}

impl LimitCheck {
    /// Returns true if values in `span` would differ in their outcome.
    pub fn has_a_bound_inside(&self, span: Span) -> bool {
        let (least, most) = (tenths(span.least), tenths(span.most));
        // This removes only the error of the bounds' arithmetic.
        let (min, max) = (self.limit.min.map(|min| min - 5e-4), self.limit.max.map(|max| max + 5e-4));
        min.into_iter().chain(max).any(|bound| least < bound && bound < most)
    }

    /// Returns the distance to the nearer limit: negative if it is broken.
    pub fn margin(&self) -> Option<f64> {
        if let Some(name) = &self.name {
            return Some(if self.limit.allowed_names.contains(name) { 0.0 } else { -1.0 });
        }
        let value = tenths(self.value?);
        let to_allowed = self.limit.allowed.iter().map(|&allowed| -(f64::from(allowed) - value).abs());
        let to_bounds = [self.limit.max.map(|max| max - value), self.limit.min.map(|min| value - min)];
        let margin = to_allowed.reduce(f64::max).or(to_bounds.into_iter().flatten().reduce(f64::min))?;
        // Limits may have two decimals; this removes only the error of the subtraction.
        Some((margin * 1e3).round() / 1e3 + 0.0)
    }

    /// Returns how far a value that breaks its limit is above the target, or with none above the bound that it
    /// breaks. It is negative for a value that is too low.
    pub fn excess(&self) -> Option<f64> {
        let value = tenths(self.value.filter(|_| self.outcome() == Outcome::Fail)?);
        let bound = self.limit.min.filter(|&min| value < min).or(self.limit.max);
        Some(tenths(value - self.limit.target.or(bound)?))
    }

    pub fn outcome(&self) -> Outcome {
        match self.margin().filter(|_| self.uncertainty.is_none()) {
            None => Outcome::NotAssessed,
            Some(margin) if margin < 0.0 => Outcome::Fail,
            Some(_) => Outcome::Pass,
        }
    }

    /// Returns why the limit can be neither passed nor failed, if that is for doubt about the speech.
    pub fn doubt(&self) -> Option<Detail> {
        Some(match self.uncertainty? {
            Uncertainty::Value(span) => Detail::ValueInDoubt { quantity: self.limit.quantity, span },
            Uncertainty::Share { percent, deciding_percent } => {
                Detail::TargetInDoubt { percent, deciding_percent }
            }
        })
    }

    /// Returns how the limit is broken, if it is.
    pub fn breach(&self) -> Option<Detail> {
        let by = -self.margin().filter(|_| self.outcome() == Outcome::Fail)?;
        let (quantity, value) = (self.limit.quantity, self.value.unwrap_or(0.0));
        let Limit { target, min, max, allowed, allowed_names, .. } = self.limit.clone();
        let breach = match (self.name.clone(), min, max) {
            (Some(found), ..) => Breach::OtherName { found, allowed, allowed_names },
            _ if target.is_some() => {
                Breach::OffTarget { target: target?, window: [min, max], above: self.excess()? }
            }
            (_, Some(min), _) if tenths(value) < min => Breach::Under { min, by },
            (_, _, Some(max)) => Breach::Over { max, by },
            _ => Breach::NotAmong(allowed),
        };
        Some(if self.is_advice() {
            Detail::AdviceBroken { quantity, value, breach }
        } else {
            Detail::LimitBroken { quantity, value, breach }
        })
    }

    /// Returns a note if the limit holds, but would not with two decimals.
    pub fn held_by_rounding(&self) -> Option<Finding> {
        let value = (self.value.filter(|_| self.outcome() == Outcome::Pass && !self.is_advice())? * 100.0)
            .round()
            / 100.0;
        let bound = self
            .limit
            .min
            .filter(|min| value < min - 1e-6)
            .or(self.limit.max.filter(|max| value > max + 1e-6))?;
        Some(self.with_its_track(Detail::ByRounding { quantity: self.limit.quantity, value, bound }.into()))
    }

    /// Makes a finding say which of an album's tracks it is about.
    pub fn with_its_track(&self, finding: Finding) -> Finding {
        let [worst, others @ ..] = &self.tracks[..] else { return finding };
        finding.about(Topic::Input { name: worst.clone(), more: others.len() })
    }

    /// Returns the outcome as it counts towards the verdict, where advice always passes.
    pub fn bearing(&self) -> Outcome {
        if self.is_advice() { Outcome::Pass } else { self.outcome() }
    }

    pub fn is_advice(&self) -> bool {
        self.limit.force == Force::Advice
    }
}

/// Returns the least level that reads above `limit` once it is rounded.
pub fn first_above(limit: f64) -> f64 {
    // A margin is rounded to three decimals, so a limit that is this near a tenth is that tenth.
    ((limit + 5e-4) * 10.0).floor() / 10.0 + 0.05
}

/// How a quantity that has places is read from the timeline.
struct Reading {
    window_slices: i64,
    is_peak: bool,
    level: fn(&CellTotals) -> f32,
}

impl Reading {
    #[rustfmt::skip]
    fn of(quantity: Quantity) -> Option<Self> {
        use Quantity::*;
        let peak = |level| Self { window_slices: 1, is_peak: true, level };
        let loudness = |slices: usize, level| Self { window_slices: slices as i64, is_peak: false, level };
        Some(match quantity {
            TruePeak => peak(|part| part.maxima.peaks.true_peak),
            SamplePeak => peak(|part| part.maxima.peaks.sample_peak),
            MaxShortTerm => loudness(SHORT_TERM_SLICES, |part| part.maxima.short_term),
            MaxMomentary => loudness(MOMENTARY_SLICES, |part| part.maxima.momentary.max(part.block.most)),
            Integrated | Dialogue | Rms | LeqM | Range | LoudnessToDialogue | NoiseFloor | HeadRoomTone
            | TailRoomTone | SampleRate | Channels | Codec | BitDepth | BitRate | BitRateMode | Duration => return None,
        })
    }

    fn threshold(&self, level_db: f64) -> f64 {
        if self.is_peak { 10_f64.powf(level_db / 20.0) } else { Power::from_lufs(level_db).0 }
    }

    /// Returns the slices in which a window ends that lies wholly inside the programme.
    fn ends(&self, summary: &Summary) -> Slices {
        summary.slices.start + self.window_slices - 1..summary.slices.end
    }
}

/// Returns where `quantity` reaches `level_db`.
pub fn places_above(
    quantity: Quantity,
    level_db: f64,
    summary: &Summary,
    timeline: &Timeline,
) -> Vec<Stretch> {
    if quantity == Quantity::NoiseFloor {
        return Vec::from_iter(summary.ungated.noise_floor_place);
    }
    let Some(reading) = Reading::of(quantity) else { return Vec::new() };
    let threshold = reading.threshold(level_db);
    let is_above = |part: &CellTotals| f64::from((reading.level)(part)) >= threshold;
    let mut places = timeline.stretches(reading.ends(summary), MAX_STRETCHES, is_above);
    // The audio at fault is that inside the windows, so a stretch begins where its first one does.
    for place in &mut places {
        place.start_s -= (reading.window_slices - 1) as f64 / SLICES_PER_SECOND;
    }
    places
}

/// The top of one over.
#[derive(Clone)]
pub struct Over {
    pub place: Stretch,
    pub level_db: f64,
    pub channel: Option<usize>,
}

/// Returns the `limit` highest places where `quantity` reaches `level_db`, from the highest. On a master that is
/// over throughout, they are its worst moments.
pub fn highest_overs(
    quantity: Quantity,
    level_db: f64,
    summary: &Summary,
    timeline: &Timeline,
    limit: usize,
) -> Vec<Over> {
    let Some(reading) = Reading::of(quantity) else { return Vec::new() };
    let apart = reading.window_slices + SLICES_PER_SECOND as i64;
    let over = |HighPoint { index, level, cell }| {
        Some(Over {
            place: Stretch::of(&(index + 1 - reading.window_slices..index + 1)),
            level_db: if reading.is_peak { amplitude_db(level)? } else { Power::from(level).lufs()? },
            channel: cell.peak_channel.filter(|_| reading.is_peak).map(|channel| channel.get().into()),
        })
    };
    let points =
        timeline.high_points(reading.ends(summary), reading.level, reading.threshold(level_db), apart, limit);
    points.into_iter().filter_map(over).collect()
}
