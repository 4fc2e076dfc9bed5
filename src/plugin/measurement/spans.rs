//! A set of stretches of time.

use loudline_analysis::timeline::Stretch;

/// Less than this is a host's rounding.
const NEGLIGIBLE_S: f64 = 0.001;

/// This is less than a frame at any rate, and more than the rounding in a saved state.
const UNDER_A_FRAME_S: f64 = 1.1e-6;

/// In order, and apart from one another.
#[derive(Clone, Debug, Default)]
pub struct Spans(Vec<Stretch>);

impl Spans {
    pub fn all(&self) -> &[Stretch] {
        &self.0
    }

    pub fn add(&mut self, span: Stretch) {
        let first = self.0.partition_point(|known| known.end_s < span.start_s - NEGLIGIBLE_S);
        let count = self.0[first..].partition_point(|known| known.start_s <= span.end_s + NEGLIGIBLE_S);
        let joined = self.0.drain(first..first + count).fold(span, Stretch::hull);
        self.0.insert(first, joined);
    }

    /// Takes `span` out, and with it whatever it leaves that is no more than a host's rounding.
    pub fn remove(&mut self, span: Stretch) {
        self.remove_leaving(span, NEGLIGIBLE_S);
    }

    /// Takes `span` out, and keeps even a single frame that it leaves.
    pub fn remove_exactly(&mut self, span: Stretch) {
        self.remove_leaving(span, UNDER_A_FRAME_S);
    }

    fn remove_leaving(&mut self, span: Stretch, shortest_s: f64) {
        let first = self.0.partition_point(|known| known.end_s <= span.start_s);
        let count = self.0[first..].partition_point(|known| known.start_s < span.end_s);
        let Some(touched) = self.0.drain(first..first + count).reduce(Stretch::hull) else { return };
        for rest in [Stretch { end_s: span.start_s, ..touched }, Stretch { start_s: span.end_s, ..touched }] {
            if rest.end_s - rest.start_s > shortest_s {
                self.add(rest);
            }
        }
    }

    /// What lies between them.
    pub fn holes(&self) -> impl Iterator<Item = Stretch> {
        self.0.windows(2).map(|pair| Stretch { start_s: pair[0].end_s, end_s: pair[1].start_s })
    }
}
