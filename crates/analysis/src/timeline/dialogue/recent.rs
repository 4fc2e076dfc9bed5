//! The loudness of the speech alone, moment by moment.

use super::Dialogue;
use crate::time::Stretch;
use crate::timeline::Timeline;
use loudline_engine::meter::grid::SHORT_TERM_SLICES;
use loudline_engine::meter::level::Power;

/// Less speech than a word or two has no loudness to speak of.
const FEWEST_SLICES: f64 = 5.0;

impl Dialogue {
    /// Returns the loudness of the speech in the 3 s that end with slice `last`, if there is enough of it.
    pub fn short_term_lufs(&self, timeline: &Timeline, last: i64) -> Option<f64> {
        let slices = last + 1 - SHORT_TERM_SLICES as i64..last + 1;
        let window = Stretch::of(&slices);
        let first = self.spoken.partition_point(|spoken| spoken.end_s <= window.start_s);
        let (mut power, mut count) = (Power::ZERO, 0.0);
        for spoken in self.spoken[first..].iter().take_while(|spoken| spoken.start_s < window.end_s) {
            let spoken = spoken.nearest_slices();
            let shared = spoken.start.max(slices.start)..spoken.end.min(slices.end);
            for (_, cell) in timeline.cells(shared).filter(|(_, cell)| cell.is_audible()) {
                power += cell.power.into();
                count += 1.0;
            }
        }
        (count >= FEWEST_SLICES).then(|| (power / count).lufs())?
    }
}
