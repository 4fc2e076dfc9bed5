//! What is said beside the dialogue figures, the same in the editor, the command and the page.

use super::Assessment;
use crate::delivery::text;
use crate::timeline::dialogue::CAVEAT;

impl Assessment {
    /// How sure the figures are.
    pub fn dialogue_remark(&self) -> Option<String> {
        let dialogue = self.summary.dialogue.as_ref()?;
        let loudness =
            dialogue.span_lufs.map_or(String::new(), |span| format!("{} LUFS and ", text::span(span)));
        Some(format!("Doubtful stretches allow {loudness}{} %.", text::span(dialogue.span_percent)))
    }

    /// What the figures are, and are not.
    pub fn dialogue_caveat(&self) -> Option<String> {
        self.summary.dialogue.as_ref().map(|_| CAVEAT.to_owned())
    }
}
