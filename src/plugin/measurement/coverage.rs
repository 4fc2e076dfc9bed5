//! Which of the host's time a measurement holds.

use super::spans::Spans;
use crate::plugin::shared::event::{Run, RunKind};
use loudline_analysis::time::{HostClock, LONGEST_SLIP_S, Stretch};

#[derive(Clone, Default)]
pub struct Coverage {
    /// From the earliest moment measured to the latest.
    pub span: Option<Stretch<HostClock>>,
    /// What was measured, or left out on purpose.
    pub accounted: Spans,
    /// What was last played at another speed than the audio's.
    pub off_speed: Spans,
    /// What came in a form that could not be measured, and has not been played since.
    pub missed: Spans,
}

impl Coverage {
    pub fn add(&mut self, run: Run) {
        self.accounted.add(run.span);
        match run.kind {
            RunKind::Paused => return,
            RunKind::Measured => {
                self.off_speed.remove(run.span);
                self.missed.remove_exactly(run.span);
            }
            RunKind::OffSpeed => self.off_speed.add(run.span),
        }
        self.span = Some(self.span.map_or(run.span, |span| span.hull(run.span)));
    }

    /// Returns what the host went past without calling the plugin.
    pub fn skipped(&self) -> Vec<Stretch<HostClock>> {
        let is_skip = |&hole: &Stretch<HostClock>| {
            let is_missed = self.missed.all().iter().any(|missed| missed.holds(hole));
            hole.end_s - hole.start_s > LONGEST_SLIP_S
                && self.span.is_some_and(|span| span.holds(hole))
                && !is_missed
        };
        self.accounted.holes().filter(is_skip).collect()
    }
}
