//! Judging a programme by a spec.

use super::album_track::{self, AlbumTrack};
use super::spec::Subject;
use super::{
    AlbumRule, Force, Limit, LimitCheck, Normalisation, Outcome, Spec, Uncertainty, first_above,
    places_above, weigh,
};
use loudline_analysis::encoding::Encoding;
use loudline_analysis::findings::{
    Detail, Effect, Finding, FindingKind, Findings, MissingFigure, NoLoudness, Remedy,
};
use loudline_analysis::quantity::{CONSTANT, Need, Quantity, SpecKeys};
use loudline_analysis::text::tenths;
use loudline_analysis::time::{HostClock, Stretch, Timebase};
use loudline_analysis::timeline::{Format, Summary, Timeline};
use loudline_engine::meter::Layout;
use loudline_engine::meter::internals::OptionsInternals;

/// A smaller difference in loudness is not worth a word.
const AUDIBLE_LU: f64 = 0.5;

/// Two loudspeakers have twice the power of one.
const DUAL_MONO_LU: f64 = 3.0103;

/// What a programme is judged on.
#[derive(Clone, Copy)]
pub struct MeasuredProgramme<'a> {
    pub summary: &'a Summary,
    pub format: &'a Format,
    pub encoding: Option<&'a Encoding>,
    pub timeline: &'a Timeline,
    pub timebase: &'a Timebase,
    pub host_span: Option<Stretch<HostClock>>,
    pub findings: &'a Findings,
    /// The kinds of finding whose checks did not run, and what each needs.
    pub unchecked: &'a [(FindingKind, Remedy)],
    pub is_strict: bool,
    /// These two are set only for an album.
    pub loudest_track_lufs: Option<f64>,
    pub tracks: &'a [AlbumTrack],
}

#[derive(Clone, Debug, PartialEq)]
pub struct Verdict {
    pub spec: Spec,
    pub outcome: Outcome,
    pub checks: Vec<LimitCheck>,
    /// Why the programme cannot pass, whatever its figures.
    pub obstacles: Findings,
    /// How many probable faults the audio has, whatever the limits say.
    pub warning_count: usize,
    /// The findings about the audio that fail it, by the spec's `fail_on` or because the check is strict.
    pub faults: Vec<Finding>,
    /// These say why a limit is broken or only just holds, where that is easily overlooked.
    pub explanations: Vec<Finding>,
    /// Broken advice fails the programme too.
    pub is_strict: bool,
    /// Some of the figures are from before a change to the mix.
    pub is_outdated: bool,
    /// The frequency of any hum in the pauses.
    pub hum_hz: Option<u32>,
    /// The target that applies to this programme, and whether it applies to the dialogue.
    pub target_lufs: Option<f64>,
    pub on_dialogue: bool,
    pub programme_lufs: Option<f64>,
    /// The gain that would bring the programme to the target, and the true peak after it.
    pub gain_db: Option<f64>,
    pub peak_after_gain_dbtp: Option<f64>,
    /// The gain that a streaming service would apply.
    pub playback_gain_db: Option<f64>,
    /// This is set if a streaming service is given an album.
    pub album: Option<AlbumRule>,
    /// The figures are not those that the spec means.
    pub is_withheld: bool,
    /// The part of a host's time that this is about.
    pub host_span: Option<Stretch<HostClock>>,
    pub timebase: Timebase,
}

impl MeasuredProgramme<'_> {
    fn value(&self, quantity: Quantity) -> Option<f64> {
        self.summary.value(quantity, self.format, self.encoding)
    }

    fn check(&self, limit: Limit) -> LimitCheck {
        let name = self.encoding.and_then(|encoding| match limit.quantity.description().spec_keys {
            SpecKeys::Names(_) => Some(encoding.codec.clone()),
            SpecKeys::Switch(_) => {
                Some(if encoding.has_constant_bit_rate? { CONSTANT } else { "variable" }.into())
            }
            SpecKeys::List(_) if limit.quantity == Quantity::BitDepth && !encoding.is_lossless => {
                Some("none".into())
            }
            SpecKeys::List(_) | SpecKeys::Bounds(..) | SpecKeys::None => None,
        });
        let mut check = LimitCheck {
            value: self.value(limit.quantity),
            name,
            limit,
            broken: Vec::new(),
            uncertainty: None,
            tracks: Vec::new(),
        };
        let span = self.summary.span(check.limit.quantity);
        check.uncertainty = span.filter(|&span| check.has_a_bound_inside(span)).map(Uncertainty::Value);
        if let Some(max) = check.limit.max.filter(|_| check.outcome() == Outcome::Fail) {
            check.broken = places_above(check.limit.quantity, first_above(max), self.summary, self.timeline);
        }
        check
    }

    fn is_lossy(&self) -> bool {
        self.encoding.is_some_and(|encoding| !encoding.is_lossless)
    }

    /// Advice on a file's format is passed over where there is no file. An album's tracks were each held to theirs.
    fn is_bound_by(&self, limit: &Limit) -> bool {
        let is_of_a_file = limit.quantity.description().need == Need::File;
        if !self.tracks.is_empty() {
            return !is_of_a_file && limit.quantity != Quantity::Duration;
        }
        if limit.quantity == Quantity::BitRateMode && limit.force == Force::Advice {
            return self.is_lossy();
        }
        !is_of_a_file || self.encoding.is_some() || limit.force != Force::Advice
    }

    /// Returns the uncertainty, if it is in doubt which of the spec's two targets applies.
    fn uncertain_share(&self, spec: &Spec) -> Option<Uncertainty> {
        let percent = self.summary.complete_dialogue()?.span_percent;
        let deciding_percent = spec.fallback?.min_dialogue_percent;
        (tenths(percent.least) < deciding_percent && deciding_percent <= tenths(percent.most))
            .then_some(Uncertainty::Share { percent, deciding_percent })
    }
}

impl Verdict {
    pub fn of(spec: &Spec, measured: MeasuredProgramme) -> Self {
        let by_loudest_track = measured.loudest_track_lufs.zip(spec.loudest_track_lufs);
        if let Some((loudest_lufs, _)) = by_loudest_track {
            let summary = &Summary { integrated_lufs: Some(loudest_lufs), ..measured.summary.clone() };
            let verdict = Self::of(&spec.for_album(), MeasuredProgramme { summary, ..measured });
            return Self { album: Some(AlbumRule::LoudestTrack), ..verdict };
        }
        if let Some(short_lufs) = measured.summary.short_sound_lufs.filter(|_| spec.judges_short_sounds) {
            let summary = &Summary {
                integrated_lufs: Some(short_lufs),
                short_sound_lufs: None,
                ..measured.summary.clone()
            };
            let others =
                measured.findings.iter().filter(|finding| finding.detail.kind() != FindingKind::NoLoudness);
            return Self::of(
                spec,
                MeasuredProgramme { summary, findings: &others.cloned().collect(), ..measured },
            );
        }
        // A spec's limits are for the standard's quantities, and no others.
        let options = &measured.format.options;
        let is_beyond_loudness =
            |limit: &Limit| matches!(limit.quantity, Quantity::MaxMomentary | Quantity::Range);
        let departures = if spec.limits.iter().any(is_beyond_loudness) {
            options.departures_from_ebu_mode()
        } else {
            options.departures_in_integration()
        };
        let mut verdict = Self::aimed(spec, measured);
        verdict.obstacles = measured.findings.obstacles();
        for departure in departures.clone() {
            verdict.obstacles.add(Detail::NotEbuMode { departure }.with_effect(Effect::Incomplete));
        }
        for (kind, needs) in measured.unchecked.iter().filter(|(kind, _)| spec.fail_on.contains(kind)) {
            verdict.obstacles.add(Detail::NotChecked { kind: *kind, needs: needs.clone() });
        }
        verdict.check_limits(measured);
        verdict.conclude(measured.summary);
        if verdict.has_uncertain_target() {
            verdict.gain_db = None;
            verdict.peak_after_gain_dbtp = None;
        }
        let is_unreliable = measured.findings.count(Effect::Unreliable) > 0;
        if !departures.is_empty() || is_unreliable {
            verdict.withhold();
        }
        verdict.weigh_findings(measured.findings);
        verdict.explanations.extend(verdict.mono_level(measured));
        if verdict.outcome == Outcome::Pass {
            verdict.explanations.extend(verdict.checks.iter().filter_map(LimitCheck::held_by_rounding));
        }
        if is_unreliable {
            verdict.outcome = Outcome::NotAssessed;
        }
        verdict
    }

    /// Returns a note if a mono programme is too quiet by about as much as being mono costs it, or by more.
    fn mono_level(&self, measured: MeasuredProgramme) -> Option<Finding> {
        let check = self
            .target_check()
            .filter(|_| measured.format.layout == Layout::MONO && self.outcome == Outcome::Fail)?;
        let dual_mono_lufs = check.value? + DUAL_MONO_LU;
        (check.excess()? < -DUAL_MONO_LU / 2.0).then(|| Detail::MonoLevel { dual_mono_lufs }.into())
    }

    /// Counts the warnings that the spec does not ignore, and fails the programme on those that it must.
    fn weigh_findings(&mut self, findings: &Findings) {
        for finding in findings.iter() {
            match self.weigh(finding) {
                Some(Effect::Fails) => self.faults.push(finding.clone().with_effect(Effect::Fails)),
                effect => self.warning_count += usize::from(effect == Some(Effect::Warning)),
            }
        }
        if self.breaches().iter().any(|finding| finding.effect == Effect::Fails) {
            self.outcome = Outcome::Fail;
        }
    }

    /// Begins a verdict with the target that applies, its checks, and the gains.
    fn aimed(spec: &Spec, measured: MeasuredProgramme) -> Self {
        let dialogue = measured.summary.complete_dialogue();
        let fallback = spec.fallback.filter(|fallback| {
            measured.summary.duration_s > 0.0
                && dialogue
                    .is_some_and(|found| tenths(found.span_percent.most) < fallback.min_dialogue_percent)
        });
        let target_lufs = fallback.map(|fallback| fallback.target_lufs).or(spec.target_lufs);
        let check = |quantity| {
            let window = spec.window(quantity, target_lufs);
            let is_bare = window.is_none();
            let check =
                measured.check(window.or(target_lufs.map(|lufs| Limit::at_bare_target(quantity, lufs)))?);
            let check =
                LimitCheck { uncertainty: measured.uncertain_share(spec).or(check.uncertainty), ..check };
            // With no tolerance, nothing says that a miss is a fault.
            (!is_bare || check.outcome() == Outcome::Pass).then_some(check)
        };
        let holds = |quantity| check(quantity).is_some_and(|check| check.outcome() == Outcome::Pass);
        let may_hold = |quantity| check(quantity).is_some_and(|check| check.outcome() != Outcome::Fail);
        let has_no_dialogue = dialogue.is_some_and(|found| found.lufs.is_none());
        let judged: &[Quantity] = match spec.subject {
            Subject::Dialogue if fallback.is_none() => &[Quantity::Dialogue],
            Subject::Either if holds(Quantity::Integrated) || has_no_dialogue => &[Quantity::Integrated],
            Subject::Either if may_hold(Quantity::Dialogue) || dialogue.is_none() => &[Quantity::Dialogue],
            Subject::Either => &[Quantity::Integrated, Quantity::Dialogue],
            Subject::Programme | Subject::Dialogue => &[Quantity::Integrated],
        };
        let album = measured.loudest_track_lufs.and(spec.normalisation).map(|_| spec.album);
        let loudness_lufs = match album {
            Some(AlbumRule::LoudestTrack) => measured.loudest_track_lufs,
            _ => measured.value(judged[0]),
        };
        let gain_db = target_lufs.zip(loudness_lufs).map(|(target, loudness)| target - loudness);
        let peak_dbtp = measured.summary.true_peak_dbtp;
        let headroom_db = spec.max_of(Quantity::TruePeak).zip(peak_dbtp).map(|(limit, peak)| limit - peak);
        let checked = judged.iter().filter(|_| spec.normalisation.is_none());
        Self {
            spec: spec.clone(),
            outcome: Outcome::NotAssessed,
            checks: checked.filter_map(|&quantity| check(quantity)).collect(),
            obstacles: Findings::default(),
            warning_count: 0,
            faults: Vec::new(),
            explanations: Vec::new(),
            is_strict: measured.is_strict,
            hum_hz: measured.findings.iter().find_map(|finding| match finding.detail {
                Detail::Hum { hz, .. } => Some(hz),
                _ => None,
            }),
            is_outdated: measured.findings.has(FindingKind::Outdated),
            target_lufs,
            on_dialogue: judged[0] == Quantity::Dialogue,
            programme_lufs: measured.summary.integrated_lufs,
            gain_db,
            peak_after_gain_dbtp: gain_db.zip(peak_dbtp).map(|(gain, peak)| peak + gain),
            playback_gain_db: spec.normalisation.zip(gain_db).map(|(kind, gain)| match kind {
                Normalisation::UpAndDown => gain,
                Normalisation::DownOnly => gain.min(0.0),
                Normalisation::UpToPeak => gain.min(headroom_db.unwrap_or(gain).max(0.0)),
            }),
            album,
            is_withheld: false,
            host_span: measured.host_span,
            timebase: measured.timebase.clone(),
        }
    }

    fn check_limits(&mut self, measured: MeasuredProgramme) {
        let spec = &self.spec;
        let loudness_lufs = measured.summary.integrated_lufs.map(tenths);
        let advises = spec.advice_above_lufs.is_none_or(|least| loudness_lufs > Some(least));
        for limit in spec.limits.iter().filter(|limit| limit.force != Force::Advice || advises) {
            if !measured.is_bound_by(limit) {
                continue;
            }
            let mut limit = limit.clone();
            if limit.binds_lossy_files && measured.is_lossy() {
                limit.force = Force::Binding;
            }
            if spec.normalisation.is_some() {
                // All that a service says is advice. Of two limits on one quantity, the later is the more
                // specific.
                limit.force = Force::Advice;
                self.checks.retain(|earlier| earlier.limit.quantity != limit.quantity);
            }
            self.checks.extend(album_track::checks(measured.check(limit), measured.tracks));
        }
    }

    fn conclude(&mut self, summary: &Summary) {
        let binding = || self.checks.iter().filter(|check| !check.is_advice());
        let mut missing: Vec<Finding> = binding()
            .filter(|check| check.margin().is_none())
            .map(|check| check.with_its_track(why_missing(check.limit.quantity, summary)))
            .collect();
        let is_short = summary.short_sound_lufs.is_some();
        if (self.on_dialogue || is_short) && self.target_lufs.is_some() && self.gain_db.is_none() {
            missing.push(why_missing(self.judged_quantity(), summary));
        }
        let by_checks = match self.spec.normalisation {
            Some(_) => Outcome::Normalised,
            None => self.checks.iter().map(LimitCheck::bearing).min().unwrap_or(Outcome::NotAssessed),
        };
        let has_loudness = summary.integrated_lufs.is_some() || is_short;
        self.obstacles.extend(missing.into_iter().filter(|_| has_loudness));
        self.obstacles.extend(binding().filter_map(LimitCheck::doubt));
        if self.has_bare_target() {
            self.obstacles.add(Detail::NoTolerance {});
        }
        let assessable = self.obstacles.is_empty() && has_loudness;
        self.outcome = if assessable { by_checks } else { by_checks.min(Outcome::NotAssessed) };
    }

    /// Withholds the verdict on figures that are not those the spec means. They can neither pass nor fail, nor
    /// give advice.
    fn withhold(&mut self) {
        self.is_withheld = true;
        self.checks.retain(|check| check.limit.quantity == Quantity::TruePeak);
        self.gain_db = None;
        self.peak_after_gain_dbtp = None;
        self.playback_gain_db = None;
        if self.checks.iter().all(|check| check.bearing() != Outcome::Fail) {
            self.outcome = Outcome::NotAssessed;
        }
    }

    /// Returns the obstacles that leave the right gain unknown, or that no gain would remove.
    pub fn obstacles_to_a_gain(&self) -> Findings {
        let follows_gain = |finding: &Finding| {
            let Detail::ValueInDoubt { quantity, .. } = finding.detail else { return false };
            quantity.description().follows_gain && finding.topics.is_empty()
        };
        let is_harmless = |finding: &Finding| {
            matches!(finding.detail, Detail::NoTolerance {} | Detail::NotChecked { .. })
                || follows_gain(finding)
        };
        self.obstacles.iter().filter(|finding| !is_harmless(finding)).cloned().collect()
    }

    pub fn weigh(&self, finding: &Finding) -> Option<Effect> {
        weigh(finding, Some(&self.spec), self.is_strict)
    }

    /// Returns how a limit or a piece of advice is broken, with its weight.
    pub fn breach(&self, check: &LimitCheck) -> Option<Finding> {
        let finding = check.with_its_track(check.breach()?.at(&check.broken, &self.timebase));
        Some(Finding { effect: self.weigh(&finding)?, ..finding })
    }

    /// Returns each breach, then the faults, and any explanation.
    pub fn breaches(&self) -> Vec<Finding> {
        let of_limits = self.checks.iter().filter_map(|check| self.breach(check));
        of_limits.chain(self.faults.iter().chain(&self.explanations).cloned()).collect()
    }

    /// Returns why it fails or is not assessed, from the weightiest cause. Each may have a remedy.
    pub fn causes(&self) -> Vec<Finding> {
        let doubts = self.checks.iter().filter(|check| !check.is_advice()).filter_map(LimitCheck::doubt);
        // Mending the other limits would not bring a pass, so a missing noise floor is told at once.
        let no_floor = self.obstacles.iter().filter(|obstacle| {
            matches!(
                obstacle.detail,
                Detail::FigureMissing { cause: MissingFigure::SilentPauses | MissingFigure::NoPause }
            )
        });
        match self.outcome {
            Outcome::Fail => self
                .breaches_that(Effect::Fails)
                .chain(doubts.map(Finding::from))
                .chain(no_floor.cloned())
                .collect(),
            Outcome::NotAssessed => self.obstacles.iter().cloned().collect(),
            Outcome::Normalised | Outcome::Pass => Vec::new(),
        }
    }

    /// Returns what else there is to know under this spec.
    pub fn notes(&self) -> Vec<Finding> {
        let effects: &[Effect] = match self.outcome {
            Outcome::Pass | Outcome::Normalised => &[Effect::Warning, Effect::Note],
            Outcome::Fail => &[Effect::Note],
            Outcome::NotAssessed => &[],
        };
        effects.iter().flat_map(|&effect| self.breaches_that(effect)).collect()
    }

    fn breaches_that(&self, effect: Effect) -> impl Iterator<Item = Finding> {
        self.breaches().into_iter().filter(move |finding| finding.effect == effect)
    }

    /// Returns true if this verdict's sentence gives the finding as a reason.
    pub fn mentions(&self, finding: &Finding) -> bool {
        match self.outcome {
            Outcome::NotAssessed => self.obstacles.iter().any(|own| own.is_same_as(finding)),
            Outcome::Fail => self.faults.iter().any(|own| own.is_same_as(finding)),
            Outcome::Normalised | Outcome::Pass => false,
        }
    }

    /// Returns the services that are better shown in one table, and the rest.
    pub fn services_apart(verdicts: &[Self]) -> (Vec<&Self>, Vec<&Self>) {
        let is_service = |verdict: &&Self| verdict.outcome == Outcome::Normalised;
        let are_several = verdicts.iter().filter(is_service).count() > 1;
        verdicts.iter().partition(|verdict| are_several && is_service(verdict))
    }

    /// Returns the loudness at which a service would play it.
    pub fn playback_lufs(&self) -> Option<f64> {
        Some(self.target_lufs? - self.gain_db? + self.playback_gain_db?)
    }

    /// Returns how much quieter than its other tracks a service would play it, if that is enough to hear.
    pub fn playback_shortfall_lu(&self) -> Option<f64> {
        Some(tenths(self.gain_db? - self.playback_gain_db?)).filter(|&lu| lu >= AUDIBLE_LU)
    }

    /// Returns the figure that the spec is chiefly about.
    pub fn judged_quantity(&self) -> Quantity {
        if self.on_dialogue {
            return Quantity::Dialogue;
        }
        let is_on_loudness = self.target_lufs.or(self.spec.min_lufs).or(self.spec.max_lufs).is_some();
        let mut limited = self.spec.limits.iter().map(|limit| limit.quantity);
        let other = limited.find(|quantity| matches!(quantity, Quantity::Rms | Quantity::LeqM));
        other.filter(|_| !is_on_loudness).unwrap_or(Quantity::Integrated)
    }

    pub fn has_uncertain_target(&self) -> bool {
        self.checks.iter().any(|check| matches!(check.uncertainty, Some(Uncertainty::Share { .. })))
    }

    pub fn has_bare_target(&self) -> bool {
        self.target_lufs.is_some() && self.target_check().is_none() && self.spec.normalisation.is_none()
    }

    pub fn target_check(&self) -> Option<&LimitCheck> {
        self.checks.iter().find(|check| check.limit.force == Force::Target)
    }

    /// Returns the check of a quantity. Where a spec both limits and advises, it is the limit's.
    pub fn check(&self, quantity: Quantity) -> Option<&LimitCheck> {
        self.checks.iter().find(|check| check.limit.quantity == quantity)
    }

    pub fn gain_breaks_peak_limit(&self) -> bool {
        self.peak_after_gain_dbtp
            .zip(self.spec.max_of(Quantity::TruePeak))
            .is_some_and(|(peak, limit)| tenths(peak) > limit)
    }
}

/// Finds why a programme that has a loudness has no value for this quantity.
fn why_missing(quantity: Quantity, summary: &Summary) -> Finding {
    let has_rms = summary.ungated.rms_dbfs.is_some();
    let cause = match (quantity.description().need, quantity) {
        (Need::Speech, _) | (_, Quantity::Integrated | Quantity::MaxMomentary)
            if summary.short_sound_lufs.is_some() =>
        {
            return Detail::NoLoudness { cause: NoLoudness::TooShort }.into();
        }
        (Need::Speech, _) => match &summary.dialogue {
            None => MissingFigure::DialogueNotMeasured,
            Some(dialogue) => match &dialogue.shortfall {
                Some(shortfall) => return shortfall.clone().with_effect(Effect::Incomplete),
                None => MissingFigure::NoDialogue,
            },
        },
        (_, Quantity::NoiseFloor) if summary.ungated.is_gated => MissingFigure::SilentPauses,
        (_, Quantity::NoiseFloor) if has_rms => MissingFigure::NoPause,
        (_, Quantity::HeadRoomTone | Quantity::TailRoomTone) if has_rms => MissingFigure::NoVoice,
        (Need::LeqM | Need::Rms, _) => MissingFigure::NotThroughout(quantity),
        (Need::File, _) => MissingFigure::NotStated(quantity),
        (Need::Nothing, _) => MissingFigure::TooShort,
    };
    Detail::FigureMissing { cause }.into()
}
