//! Verdicts in words, the same in the editor, the command and the reports.

use super::{AlbumRule, GainPlan, LimitCheck, Normalisation, Outcome, Verdict};
use loudline_analysis::findings::{Effect, Finding};
use loudline_analysis::quantity::Quantity;
use loudline_analysis::text::{level, signed, tenths};
use loudline_analysis::time::{HostClock, Stretch};

/// Whether a sentence is about a measurement, or about what a gain would give.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mood {
    Measured,
    Supposed,
}

impl Outcome {
    /// Returns the name in JSON.
    pub fn id(self) -> &'static str {
        match self {
            Self::Fail => "fail",
            Self::NotAssessed => "not_assessed",
            Self::Normalised => "normalised",
            Self::Pass => "pass",
        }
    }

    /// Returns a sign and a word, so that colour is never the only cue.
    pub fn badge(self) -> [&'static str; 2] {
        match self {
            Self::Fail => ["✕", "Fail"],
            Self::NotAssessed => ["?", "Not assessed"],
            Self::Normalised => ["↕", "Normalised"],
            Self::Pass => ["✓", "Pass"],
        }
    }
}

impl LimitCheck {
    /// Returns the value, with its unit.
    pub fn value_text(&self) -> String {
        let unit = self.limit.quantity.description().unit;
        if let Some(name) = &self.name {
            return name.clone();
        }
        match self.value {
            Some(count) if !self.limit.allowed.is_empty() => format!("{count} {unit}"),
            value => format!("{} {unit}", level(value)),
        }
    }
}

impl Verdict {
    /// Returns the verdict in one sentence. Play from the very start is what a reader assumes.
    pub fn sentence(&self) -> String {
        self.sentence_with(
            Mood::Measured,
            &self.as_played(self.host_span.filter(|span| span.start_s.abs() >= 0.1)),
        )
    }

    pub fn as_played(&self, span: Option<Stretch<HostClock>>) -> String {
        span.map_or(String::new(), |span| format!(" ({} as played)", self.timebase.list(&[span], 1)))
    }

    /// Returns the outcome with no reasons. `scope` follows the spec's title, and says what the verdict is about.
    pub fn headline(&self, mood: Mood, scope: &str) -> String {
        let title = &self.spec.title;
        let [passes, fails, not_assessed, should] = match mood {
            Mood::Measured => ["Passes", "Fails", "Not assessed for", "should"],
            Mood::Supposed => ["Would pass", "Would fail", "Would not be assessed for", "would"],
        };
        let outdated = if self.is_outdated { ", on figures partly from before a change" } else { "" };
        let warnings = match self.warning_count {
            0 => String::new(),
            1 => ", with 1 warning".to_owned(),
            count => format!(", with {count} warnings"),
        };
        match self.outcome {
            Outcome::Pass => format!("{passes} {title}{scope}{outdated}{warnings}"),
            Outcome::Fail => format!("{fails} {title}{scope}{outdated}{warnings}"),
            Outcome::NotAssessed => format!("{not_assessed} {title}"),
            Outcome::Normalised => {
                let album = self.album_text().map_or(String::new(), |words| format!(" ({words})"));
                format!("{title} {should} {}{scope}{outdated}{album}{warnings}", self.playback_change())
            }
        }
    }

    fn playback_change(&self) -> String {
        match (self.playback_gain_db.map_or(0.0, tenths), self.playback_shortfall_lu()) {
            (_, Some(lu)) => format!("play it {lu:.1} LU quieter than other tracks"),
            (gain, _) if gain > 0.0 => format!("turn it up by {gain:.1} dB"),
            (gain, _) if gain < 0.0 => format!("turn it down by {:.1} dB", -gain),
            _ => "play it as it is".to_owned(),
        }
    }

    /// Returns why a service leaves the programme quieter than the rest, if it does.
    fn why_quieter(&self) -> Option<String> {
        self.playback_shortfall_lu()?;
        Some(match (self.spec.normalisation?, tenths(self.playback_gain_db?)) {
            (Normalisation::DownOnly, _) => "the service turns nothing up".to_owned(),
            (_, 0.0) => "its peaks leave no room to turn it up".to_owned(),
            (_, gain) => format!("its peaks leave room to turn it up by only {gain:.1} dB"),
        })
    }

    /// Returns the [headline](Self::headline) with its reasons.
    pub fn sentence_with(&self, mood: Mood, scope: &str) -> String {
        let breaches = self.breaches();
        let with_effect =
            |effect: Effect| breaches.iter().filter(move |finding| finding.effect == effect).cloned();
        let advice: String =
            with_effect(Effect::Warning).map(|finding| format!("; {}", finding.message())).collect();
        let reasons = match self.outcome {
            Outcome::Pass => {
                advice
                    + &String::from_iter(
                        with_effect(Effect::Note).map(|note| format!("; {}", note.message())),
                    )
            }
            Outcome::Fail => {
                let doubts =
                    self.checks.iter().filter(|check| !check.is_advice()).filter_map(LimitCheck::doubt);
                let causes = with_effect(Effect::Fails)
                    .chain(doubts.map(Finding::from))
                    .chain(with_effect(Effect::Note));
                format!(": {}", Vec::from_iter(causes.map(|cause| cause.message())).join("; "))
            }
            Outcome::NotAssessed => format!(": {}", self.obstacles.message()),
            Outcome::Normalised => {
                self.why_quieter().map_or(String::new(), |why| format!(": {why}")) + &advice
            }
        };
        let note = self.spec.note.as_ref().map_or(String::new(), |note| format!(". {note}"));
        format!("{}{reasons}{note}", self.headline(mood, scope))
    }

    /// Returns what to know besides the gain, for a table of services.
    pub fn service_remarks(&self) -> String {
        let faults =
            self.checks.iter().filter_map(LimitCheck::breach).map(|detail| Finding::from(detail).message());
        let quieter = self.playback_shortfall_lu().zip(self.why_quieter());
        let quieter = quieter.map(|(lu, why)| format!("{lu:.1} LU quieter than other tracks: {why}"));
        let album = self.album_text().map(str::to_owned);
        Vec::from_iter(album.into_iter().chain(quieter).chain(faults)).join("; ")
    }

    /// Returns how a service treats the album that this is about.
    fn album_text(&self) -> Option<&'static str> {
        Some(match self.album? {
            AlbumRule::Whole => "by album",
            AlbumRule::LoudestTrack => "by album, from its loudest track",
            AlbumRule::EachTrack => "on average: it sets each track's level alone",
        })
    }

    fn advice_with_no_target(&self) -> Option<String> {
        let (gain_db, quantity, excess_db) = match GainPlan::of(std::slice::from_ref(self), None, 0.0) {
            GainPlan::Gain { gain_db, .. } if tenths(gain_db) == 0.0 => return None,
            GainPlan::Gain { gain_db, .. } => {
                return Some(format!("A gain of {} dB meets the limits.", signed(gain_db)));
            }
            GainPlan::Limiting { gain_db, quantity, excess_db, .. } => (gain_db, quantity, excess_db),
            GainPlan::Beyond(_) => return None,
        };
        // A level that is already within its limits is left where it is, so the cure must cover all of the excess.
        let needs_gain = self
            .checks
            .iter()
            .any(|check| check.excess().is_some_and(|excess| excess < 0.0) && !check.is_advice());
        let excess_db = if needs_gain { excess_db } else { excess_db - gain_db.min(0.0) };
        let cure = match quantity {
            Quantity::NoiseFloor => format!(
                "Lower the noise by {excess_db:.1} dB or more, with noise reduction or a quieter room. Do not silence the pauses."
            ),
            Quantity::TruePeak | Quantity::SamplePeak => format!("Limit the peaks by {excess_db:.1} dB."),
            _ => return None,
        };
        Some(if needs_gain {
            format!("A gain of {} dB is needed, but is not enough. {cure}", signed(gain_db))
        } else {
            cure
        })
    }

    /// Returns what to change, if a change of level has a bearing on the verdict.
    pub fn advice(&self) -> Option<String> {
        if self.spec.normalisation.is_some() || self.has_uncertain_target() || self.is_outdated {
            return None;
        }
        if self.target_lufs.is_none()
            && self.outcome == Outcome::Fail
            && !self.is_withheld
            && self.checks.iter().any(|check| check.limit.quantity != Quantity::TruePeak)
            && let Some(advice) = self.advice_with_no_target()
        {
            return Some(advice);
        }
        let peak = self.check(Quantity::TruePeak).filter(|peak| !peak.is_advice());
        let on_target = self.target_check().is_some_and(|check| check.outcome() == Outcome::Pass);
        if on_target || self.gain_db.is_none_or(|gain| tenths(gain) == 0.0) {
            let peak = peak.filter(|peak| peak.outcome() == Outcome::Fail)?;
            return Some(format!(
                "Limit the peaks by {:.1} dB, to {} dBTP.",
                -peak.margin()?,
                level(peak.limit.max?)
            ));
        }
        let gain = format!("A gain of {} dB reaches {} LUFS", signed(self.gain_db), level(self.target_lufs));
        let max_dbtp = self.spec.max_of(Quantity::TruePeak).filter(|_| self.gain_breaks_peak_limit());
        Some(match max_dbtp.zip(self.peak_after_gain_dbtp) {
            Some((max, after)) => format!(
                "{gain}, but the true peak would be {} dBTP, {:.1} dB over the limit: it needs limiting too.",
                signed(after),
                tenths(after) - max
            ),
            None => format!("{gain}."),
        })
    }
}
