//! A corrected copy, or why there is none, in words.

use crate::assessment::{Correction, Limiting, WrittenCopy};
use loudline_analysis::text::{signed, tenths};

impl Correction {
    pub fn sentence(&self) -> String {
        match self {
            Self::Written(copy) => copy.sentence(),
            Self::Refused { cause, .. } => format!("No copy was written: {cause}"),
        }
    }
}

impl WrittenCopy {
    fn sentence(&self) -> String {
        if self.is_plain_copy {
            return "A copy of the original, byte for byte, since it needs no change".to_owned();
        }
        let mut text = format!("A copy of the original, with a gain of {} dB", signed(self.gain_db));
        if self.is_range_only {
            text += " in the measured range only";
        }
        match tenths(self.short_of_target_db) {
            0.0 => {}
            db if db > 0.0 => text += &format!("; a limit keeps it {db:.1} dB under the target"),
            db => text += &format!("; a limit keeps it {:.1} dB over the target", -db),
        }
        if let Some(Limiting { most_db, percent, places_in_words, .. }) = &self.limiting {
            let share = if *percent < 0.05 { "under 0.1".to_owned() } else { format!("{percent:.1}") };
            text += &format!(
                ". A limiter took up to {most_db:.1} dB off the peaks, for {share} % of the time, at {places_in_words}"
            );
        }
        if self.stem_count > 0 {
            text += ". Its stems were copied with the same change";
        }
        if self.is_another_generation {
            text += ". It was encoded again, so it is another lossy generation";
        }
        text
    }
}
