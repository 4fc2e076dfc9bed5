//! Verdicts in words, the same in the editor, the command and the reports.

use super::Words;
use crate::delivery::{Advice, AlbumRule, LimitCheck, Normalisation, Outcome, Verdict};
use loudline_analysis::findings::Finding;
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

impl Words<'_> {
    /// Returns the verdict in one sentence. Play from the very start is what a reader assumes.
    pub fn verdict(self, verdict: &Verdict) -> String {
        let span = verdict.host_span.filter(|span| span.start_s.abs() >= 0.1);
        self.verdict_with(verdict, Mood::Measured, &self.as_played(verdict, span))
    }

    pub fn as_played(self, verdict: &Verdict, span: Option<Stretch<HostClock>>) -> String {
        span.map_or(String::new(), |span| format!(" ({} as played)", verdict.timebase.list(&[span], 1)))
    }

    /// Returns the outcome with no reasons. `scope` follows the spec's title, and says what the verdict is about.
    pub fn headline(self, verdict: &Verdict, mood: Mood, scope: &str) -> String {
        let title = &verdict.spec.title;
        let [passes, fails, not_assessed, will] = match mood {
            Mood::Measured => ["Passes", "Fails", "Not assessed for", "will"],
            Mood::Supposed => ["Would pass", "Would fail", "Would not be assessed for", "would"],
        };
        let outdated = if verdict.is_outdated { ", on figures partly from before a change" } else { "" };
        let warnings = match verdict.warning_count {
            0 => String::new(),
            1 => ", with 1 warning".to_owned(),
            count => format!(", with {count} warnings"),
        };
        match verdict.outcome {
            Outcome::Pass => format!("{passes} {title}{scope}{outdated}{warnings}"),
            Outcome::Fail => format!("{fails} {title}{scope}{outdated}{warnings}"),
            Outcome::NotAssessed => format!("{not_assessed} {title}"),
            Outcome::Normalised => {
                let album = album_text(verdict).map_or(String::new(), |words| format!(" ({words})"));
                format!("{title} {will} {}{scope}{outdated}{album}{warnings}", playback_change(verdict))
            }
        }
    }

    /// Returns the causes of the outcome and then the notes, each in [its lines](Self::finding_lines).
    pub fn reasons(self, verdict: &Verdict) -> Vec<Vec<String>> {
        let in_lines =
            |findings: Vec<Finding>| findings.into_iter().map(|finding| self.finding_lines(&finding));
        in_lines(verdict.causes())
            .chain(why_quieter(verdict).map(|why| vec![why]))
            .chain(in_lines(verdict.notes()))
            .collect()
    }

    /// Returns the [headline](Self::headline) with its reasons.
    pub fn verdict_with(self, verdict: &Verdict, mood: Mood, scope: &str) -> String {
        let causes = Vec::from_iter(
            verdict.causes().iter().map(|cause| self.finding(cause)).chain(why_quieter(verdict)),
        );
        let mut reasons = if causes.is_empty() { String::new() } else { format!(": {}", causes.join("; ")) };
        reasons.extend(verdict.notes().iter().map(|note| format!("; {}", self.finding(note))));
        let note = verdict.spec.note.as_ref().map_or(String::new(), |note| format!(". {note}"));
        format!("{}{reasons}{note}", self.headline(verdict, mood, scope))
    }

    /// Returns what to know besides the gain, for a table of services.
    pub fn service_remarks(self, verdict: &Verdict) -> String {
        let faults =
            verdict.checks.iter().filter_map(LimitCheck::breach).map(|detail| self.finding(&detail.into()));
        let quieter = verdict.playback_shortfall_lu().zip(why_quieter(verdict));
        let quieter = quieter.map(|(lu, why)| format!("{lu:.1} LU quieter than other tracks: {why}"));
        let album = album_text(verdict).map(str::to_owned);
        Vec::from_iter(album.into_iter().chain(quieter).chain(faults)).join("; ")
    }

    /// Returns what to change, if a change of level has a bearing on the verdict.
    pub fn advice(self, verdict: &Verdict) -> Option<String> {
        let after = |gain_db: Option<f64>| {
            gain_db.map_or(String::new(), |db| {
                format!("A gain of {} dB is needed, but is not enough. ", signed(db))
            })
        };
        Some(match verdict.advice()? {
            Advice::Gain { gain_db } => format!("A gain of {} dB meets the limits.", signed(gain_db)),
            Advice::TurnDown { by_lu } => {
                format!("It is about {by_lu:.0} LU too loud. Turn it down by that, and measure again.")
            }
            Advice::GainWithinTolerance { gain_db, lufs } => {
                format!(
                    "A gain of {} dB reaches {} {}, and keeps the limits with no limiter.",
                    signed(gain_db),
                    level(lufs),
                    self.lufs
                )
            }
            Advice::LowerNoise { by_db, gain_db } => format!(
                "{}Lower the noise by {by_db:.1} dB or more, with {}. Do not silence the pauses.",
                after(gain_db),
                verdict.hum_hz.map_or("noise reduction or a quieter room".into(), |hz| {
                    format!("notches at {hz} Hz and its multiples, and noise reduction for any rest")
                })
            ),
            Advice::LowerPeaks { by_db, gain_db } => {
                format!("{}Limit the peaks by {by_db:.1} dB.", after(gain_db))
            }
            Advice::Limit { by_db, to_dbtp } => {
                format!("Limit the peaks by {by_db:.1} dB, to {} dBTP.", level(to_dbtp))
            }
            Advice::GainToTarget { gain_db, target_lufs, over } => {
                let but = over.map_or(String::new(), |[peak_dbtp, max_dbtp]| {
                let (peak, excess_db) = (signed(peak_dbtp), tenths(peak_dbtp) - max_dbtp);
                format!(", but the true peak would be {peak} dBTP, {excess_db:.1} dB over the limit: it needs limiting too")
            });
                format!("A gain of {} dB reaches {} {}{but}.", signed(gain_db), level(target_lufs), self.lufs)
            }
        })
    }
}

fn playback_change(verdict: &Verdict) -> String {
    match (verdict.playback_gain_db.map_or(0.0, tenths), verdict.playback_shortfall_lu()) {
        (_, Some(lu)) => format!("play it {lu:.1} LU quieter than other tracks"),
        (gain, _) if gain > 0.0 => format!("turn it up by {gain:.1} dB"),
        (gain, _) if gain < 0.0 => format!("turn it down by {:.1} dB", -gain),
        _ => "play it as it is".to_owned(),
    }
}

/// Returns why a service leaves the programme quieter than the rest, if it does.
fn why_quieter(verdict: &Verdict) -> Option<String> {
    verdict.playback_shortfall_lu().filter(|_| verdict.outcome == Outcome::Normalised)?;
    Some(match (verdict.spec.normalisation?, tenths(verdict.playback_gain_db?)) {
        (Normalisation::DownOnly, _) => "the service turns nothing up".to_owned(),
        (_, 0.0) => "its peaks leave no room to turn it up".to_owned(),
        (_, gain) => format!("its peaks leave room to turn it up by only {gain:.1} dB"),
    })
}

/// Returns how a service treats the album that this is about.
fn album_text(verdict: &Verdict) -> Option<&'static str> {
    Some(match verdict.album? {
        AlbumRule::Whole => "by album",
        AlbumRule::LoudestTrack => "by album, from its loudest track",
        AlbumRule::EachTrack => "on average: it sets each track's level alone",
    })
}
