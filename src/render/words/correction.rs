//! A corrected copy, or why there is none, in words.

use super::Words;
use crate::assessment::{Correction, Excess, Limiting, Refusal, WrittenCopy};
use loudline_analysis::encoding::Method;
use loudline_analysis::quantity::Description;
use loudline_analysis::text::{level, signed, tenths};
use loudline_analysis::time::Timebase;

impl Words<'_> {
    pub fn correction(self, correction: &Correction) -> String {
        self.correction_lines(correction).join(if matches!(correction, Correction::Written(_)) {
            ". "
        } else {
            "; "
        })
    }

    /// Returns each thing that was done, or the causes of a refusal and then what to do.
    pub fn correction_lines(self, correction: &Correction) -> Vec<String> {
        match correction {
            Correction::Written(copy) => written(copy).split(". ").map(str::to_owned).collect(),
            Correction::Refused(refusal) => {
                let mut lines = self.with_remedy(self.refusal(refusal), refusal.remedy().as_ref());
                lines.iter_mut().take(1).for_each(|first| first.insert_str(0, "No copy was written: "));
                lines
            }
        }
    }

    fn refusal(self, refusal: &Refusal) -> Vec<String> {
        vec![match refusal {
            Refusal::InDoubt(findings) => {
                return findings.iter().flat_map(|finding| self.finding_lines(finding)).collect();
            }
            Refusal::Beyond(findings) => {
                self.messages(findings.iter()).join("; ") + ", and no gain changes that"
            }
            Refusal::LineUpTone { input, .. } => {
                self.file(input) + " begins with line-up tone, which must not count towards the gain"
            }
            Refusal::Clips { input, excess_db, place, timecode, .. } => {
                let (input, place) = (self.file(input), Timebase::unanchored(*timecode).label(*place));
                format!("{input} would clip at that gain, and needs {excess_db:.1} dB of limiting at {place}")
            }
            Refusal::Over(excess) => return self.excess(excess).split("; ").map(str::to_owned).collect(),
            Refusal::OtherTrack => "another track stands in the way".to_owned(),
            Refusal::OtherMix => "another mix of the file stands in the way".to_owned(),
            Refusal::OutOfReach { breaches, limited_db, .. } => {
                let with = if *limited_db > 0.0 {
                    format!(", with {limited_db:.1} dB of limiting")
                } else {
                    String::new()
                };
                format!(
                    "in the last copy that was tried{with}, {}",
                    self.messages(breaches.iter()).join("; ")
                )
            }
        }]
    }

    fn excess(self, excess: &Excess) -> String {
        let Description { label, step, unit, .. } = excess.quantity.description();
        let (gain, by, max, unit) =
            (signed(excess.gain_db), excess.excess_db, level(excess.max), self.unit(unit));
        let mut text = format!(
            "at the gain of {gain} dB that it needs, the {label} is {by:.1} {step} over {max} {unit}"
        );
        text.extend(excess.is_after_encoding.then_some(" once it is encoded"));
        text.extend(
            excess.is_local().then(|| format!("; it needs {:.1} dB of limiting", excess.limiting_db())),
        );
        if !excess.places.is_empty() {
            text += &format!(" at {}", Timebase::unanchored(excess.timecode).list(&excess.places, 4));
        }
        let allowed_db = excess.allowed_limiting_db.filter(|_| excess.quantity.is_a_peak());
        text + &allowed_db.map_or(String::new(), |db| format!(", and {db:.1} dB is allowed"))
    }
}

fn written(copy: &WrittenCopy) -> String {
    if copy.is_plain_copy {
        return "A copy of the original, byte for byte, since it needs no change".to_owned();
    }
    if copy.method == Method::Unchanged && copy.gain_db == 0.0 {
        return "A copy of the original, in which this mix needs no change".to_owned();
    }
    let mut text = format!("A copy of the original, with a gain of {} dB", signed(copy.gain_db));
    if copy.is_range_only {
        text += " in the measured range only";
    }
    if copy.spares_line_up {
        text += ", except on its line-up tone";
    }
    match tenths(copy.short_of_target_db) {
        0.0 => {}
        db if db > 0.0 => text += &format!("; a limit keeps it {db:.1} dB under the target"),
        db => text += &format!("; a limit keeps it {:.1} dB over the target", -db),
    }
    if let Some(Limiting { most_db, percent, places, timecode }) = &copy.limiting {
        let places = Timebase::unanchored(*timecode).list(places, 4);
        let share = if *percent < 0.05 { "under 0.1".to_owned() } else { format!("{percent:.1}") };
        text += &format!(
            ". A limiter took up to {most_db:.1} dB off the peaks, for {share} % of the time, at {places}"
        );
    }
    if copy.stem_count > 0 {
        text += ". Its stems were copied with the same change";
    }
    text + match copy.method {
        Method::Unchanged | Method::Samples => "",
        Method::Header => ". The gain is in its header, so nothing was encoded again",
        Method::Steps => ". Its frames were turned by whole steps of 1.5 dB, so nothing was encoded again",
        Method::Encoded if !copy.is_of_a_lossy_original => "",
        Method::Encoded => ". It was encoded again, so it is another lossy generation",
    }
}
