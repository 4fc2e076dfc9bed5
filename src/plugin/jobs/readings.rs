//! Keeps the read-only parameters fresh, whether or not an editor is open.

use super::context::Context;
use crate::assessment::{Assessment, Criteria, Facts};
use crate::delivery::{Outcome, Verdict};
use crate::plugin::measurement::take::Revision;
use crate::plugin::output::reports::LONGEST_TRIAL_S;
use crate::plugin::shared::readings::{VerdictReading, worth_telling};
use loudline_analysis::timeline::Format;
use parking_lot::Mutex;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::Acquire;
use std::time::{Duration, Instant};

/// The figures are worked out this often at most, and take no more than this share of a core.
const PERIOD: Duration = Duration::from_millis(500);
const CORE_SHARE: u32 = 1000;

/// What the readings were made from, and whether audio was still arriving.
type Sources = (Revision, Format, Criteria, Facts, bool);

pub struct ReadingsJob {
    context: Context,
    made_from: Mutex<Option<Sources>>,
    next_refresh: Mutex<Instant>,
    tell_host: OnceLock<Box<dyn Fn() + Send + Sync>>,
}

impl ReadingsJob {
    pub fn new(context: &Context) -> Self {
        Self {
            context: context.clone(),
            made_from: Mutex::default(),
            next_refresh: Instant::now().into(),
            tell_host: OnceLock::new(),
        }
    }

    /// In CLAP the readings do not go with the audio, so the worker calls `tell_host` when they have changed.
    pub fn tell_changes_by(&self, tell_host: impl Fn() + Send + Sync + 'static) {
        self.tell_host.get_or_init(|| Box::new(tell_host));
    }

    /// The worker calls this.
    pub fn refresh_if_due(&self) {
        self.copy_levels();
        let now = Instant::now();
        if now >= *self.next_refresh.lock() && self.refresh() {
            *self.next_refresh.lock() = now + PERIOD.max(now.elapsed() * CORE_SHARE).min(10 * PERIOD);
        }
        let due = worth_telling(self.context.controls.levels.measuring.load(Acquire));
        if let Some(tell_host) = self.tell_host.get()
            && self.context.config.parameters.readings.take_changes(due) != 0
        {
            tell_host();
        }
    }

    /// A host calls this before it reads. Once play has stopped the answer is exact, and until then the host does not
    /// wait.
    pub fn refresh_for_host(&self) {
        self.copy_levels();
        if !self.context.controls.levels.measuring.load(Acquire) {
            drop(self.context.takes.lock());
            self.refresh();
        }
    }

    fn copy_levels(&self) {
        let (controls, readings) = (&self.context.controls, &self.context.config.parameters.readings);
        let levels = controls.levels.read(controls.generation(), true);
        readings.set_level(&readings.momentary_lufs, levels.momentary_lufs);
        readings.set_level(&readings.short_term_lufs, levels.short_term_lufs);
        if levels.measuring
            && matches!(readings.verdict.value(), VerdictReading::Pass | VerdictReading::PassWithWarnings)
        {
            readings.set(&readings.verdict, VerdictReading::PassSoFar);
        }
    }

    /// Returns false if the takes were busy.
    fn refresh(&self) -> bool {
        let (config, mut made_from) = (&self.context.config, self.made_from.lock());
        let is_measuring = self.context.controls.levels.measuring.load(Acquire);
        let Some(takes) = self.context.takes.try_lock() else { return false };
        let take = &takes.current;
        let sources =
            (take.revision(), take.format(config), take.criteria(config), take.facts(config), is_measuring);
        if made_from.as_ref() != Some(&sources) {
            let assessment = Assessment::of(&take.measurement, sources.1, &sources.2, &sources.3);
            let (summary, readings) = (&assessment.summary, &config.parameters.readings);
            readings.set_level(&readings.integrated_lufs, summary.integrated_lufs);
            readings.set_level(&readings.range_lu, summary.range_lu());
            let is_trial = summary.duration_s < LONGEST_TRIAL_S;
            readings.set_level(&readings.true_peak_dbtp, summary.true_peak_dbtp.filter(|_| !is_trial));
            let verdict = assessment.verdict().filter(|_| !is_trial);
            readings.set(
                &readings.verdict,
                verdict.map_or(VerdictReading::None, |verdict| reading(verdict, is_measuring)),
            );
            *made_from = Some(sources);
        }
        true
    }
}

fn reading(verdict: &Verdict, is_measuring: bool) -> VerdictReading {
    match verdict.outcome {
        Outcome::Fail => VerdictReading::Fail,
        Outcome::NotAssessed => VerdictReading::NotAssessed,
        Outcome::Normalised => VerdictReading::Normalised,
        Outcome::Pass if is_measuring => VerdictReading::PassSoFar,
        Outcome::Pass if verdict.warning_count > 0 => VerdictReading::PassWithWarnings,
        Outcome::Pass => VerdictReading::Pass,
    }
}
