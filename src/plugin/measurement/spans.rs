//! A set of stretches of time.

use crate::timeline::Stretch;

/// Less than this is a host's rounding.
const NEGLIGIBLE_S: f64 = 0.001;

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

    pub fn remove(&mut self, span: Stretch) {
        let first = self.0.partition_point(|known| known.end_s <= span.start_s);
        let count = self.0[first..].partition_point(|known| known.start_s < span.end_s);
        let Some(touched) = self.0.drain(first..first + count).reduce(Stretch::hull) else { return };
        for rest in [Stretch { end_s: span.start_s, ..touched }, Stretch { start_s: span.end_s, ..touched }] {
            if rest.end_s - rest.start_s > NEGLIGIBLE_S {
                self.add(rest);
            }
        }
    }

    /// What lies between them.
    pub fn holes(&self) -> impl Iterator<Item = Stretch> {
        self.0.windows(2).map(|pair| Stretch { start_s: pair[0].end_s, end_s: pair[1].start_s })
    }
}
