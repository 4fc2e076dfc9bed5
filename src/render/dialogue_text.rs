//! What is said beside the dialogue figures, the same in the editor, the command and the page.

use crate::assessment::Assessment;
use loudline_analysis::text;
use loudline_analysis::timeline::dialogue::{CAVEAT, CLEAR_LU};

impl Assessment {
    /// Returns how sure the figures are, or with a stem the first `most` places where the dialogue is masked.
    pub fn dialogue_remark(&self, most: usize) -> Option<String> {
        let dialogue = self.summary.dialogue.as_ref()?;
        if dialogue.stem.is_some() {
            let masked = self.masked_dialogue().filter(|_| dialogue.lufs.is_some())?;
            return Some(if masked.is_empty() {
                format!("Dialogue lies {CLEAR_LU} LU or more above the rest throughout.")
            } else {
                let places = self.timebase.list(&masked, most);
                format!("Dialogue lies less than {CLEAR_LU} LU above the rest at {places}.")
            });
        }
        let loudness =
            dialogue.span_lufs.map_or(String::new(), |span| format!("{} LUFS and ", text::span(span)));
        Some(format!("Doubtful stretches allow {loudness}{} %.", text::span(dialogue.span_percent)))
    }

    /// Returns what the figures are, and are not.
    pub fn dialogue_caveat(&self) -> Option<String> {
        Some(match &self.summary.dialogue.as_ref()?.stem {
            Some(stem) => format!("Gated by the stem “{stem}”, not by Dolby Dialogue Intelligence."),
            None => CAVEAT.to_owned(),
        })
    }
}
