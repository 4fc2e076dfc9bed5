//! What is said beside the figures: of dialogue, regions, stems and encodings.

use super::Words;
use crate::assessment::{Assessment, Encoded, Extras, StemFigures};
use crate::delivery::Outcome;
use loudline_analysis::text::{self, level, signed};
use loudline_analysis::timeline::dialogue::{CAVEAT, CLEAR_LU};

impl Words<'_> {
    /// Returns how sure the figures are, or with a stem the first `most` places where the dialogue is masked.
    pub fn dialogue_remark(self, assessment: &Assessment, most: usize) -> Option<String> {
        let dialogue = assessment.summary.dialogue.as_ref()?;
        if dialogue.stem.is_some() {
            let masked = assessment.masked_dialogue().filter(|_| dialogue.lufs.is_some())?;
            return Some(if masked.is_empty() {
                format!("Dialogue lies {CLEAR_LU} LU or more above the rest throughout.")
            } else {
                let places = assessment.timebase.list(&masked, most);
                format!("Dialogue lies less than {CLEAR_LU} LU above the rest at {places}.")
            });
        }
        let loudness = dialogue
            .span_lufs
            .map_or(String::new(), |span| format!("{} {} and ", text::span(span), self.lufs));
        Some(format!("Doubtful stretches allow {loudness}{} %.", text::span(dialogue.span_percent)))
    }

    /// Returns what the figures are, and are not.
    pub fn dialogue_caveat(self, assessment: &Assessment) -> Option<String> {
        Some(match &assessment.summary.dialogue.as_ref()?.stem {
            Some(stem) => format!("Gated by the stem “{stem}”, not by Dolby Dialogue Intelligence."),
            None => CAVEAT.to_owned(),
        })
    }

    /// Says how many regions do not pass, since the verdict on the whole does not.
    pub fn remark_on_regions(self, assessment: &Assessment) -> Option<String> {
        let count = |outcome| {
            let verdicts = assessment.regions.iter().filter_map(|region| region.assessment.verdict());
            verdicts.filter(|verdict| verdict.outcome == outcome).count()
        };
        let mut parts = Vec::new();
        match count(Outcome::Fail) {
            0 => {}
            1 => parts.push("1 region fails".to_owned()),
            failed => parts.push(format!("{failed} regions fail")),
        }
        match count(Outcome::NotAssessed) {
            0 => {}
            1 => parts.push("1 region is not assessed".to_owned()),
            open => parts.push(format!("{open} regions are not assessed")),
        }
        (!parts.is_empty()).then(|| parts.join(", and "))
    }

    /// Returns a sentence for each stem and each encoding.
    pub fn extras(self, extras: &Extras) -> Vec<String> {
        let mut sentences = Vec::new();
        for StemFigures { name, integrated_lufs, true_peak_dbtp } in &extras.stems {
            sentences.push(format!(
                "Stem {name}: {} LUFS, {} dBTP",
                level(*integrated_lufs),
                signed(*true_peak_dbtp)
            ));
        }
        if extras.do_stems_add_up == Some(true) {
            sentences.push("The stems add up to the mix".to_owned());
        }
        for Encoded { codec, bit_rate_kbps, true_peak_dbtp, ceiling_dbtp } in &extras.encoded {
            let [peak, ceiling] = [true_peak_dbtp, ceiling_dbtp].map(|dbtp| signed(*dbtp));
            sentences.push(format!("After {codec} at {bit_rate_kbps} kb/s: {peak} dBTP; a ceiling of {ceiling} dBTP keeps that under 0"));
        }
        if !extras.encoded.is_empty() {
            sentences.push("These are ffmpeg's encoders, and not the services' own".to_owned());
        }
        sentences
    }
}
