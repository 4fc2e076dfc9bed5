//! A set of stretches of time.

use loudline_analysis::time::{HostClock, Stretch};

/// Less than this is a host's rounding.
const NEGLIGIBLE_S: f64 = 0.001;

/// This is less than a frame at any rate, and more than the rounding in a saved state.
const UNDER_A_FRAME_S: f64 = 1.1e-6;

/// Stretches of the host's time, in order and apart from one another.
#[derive(Clone, Debug, Default)]
pub struct Spans(Vec<Stretch<HostClock>>);

impl Spans {
    pub fn all(&self) -> &[Stretch<HostClock>] {
        &self.0
    }

    /// Returns the first stretch that shares any time with `span`.
    pub fn meeting(&self, span: Stretch<HostClock>) -> Option<Stretch<HostClock>> {
        let first = self.0.partition_point(|known| known.end_s <= span.start_s + NEGLIGIBLE_S);
        self.0.get(first).copied().filter(|known| known.start_s < span.end_s - NEGLIGIBLE_S)
    }

    pub fn add(&mut self, span: Stretch<HostClock>) {
        let first = self.0.partition_point(|known| known.end_s < span.start_s - NEGLIGIBLE_S);
        let count = self.0[first..].partition_point(|known| known.start_s <= span.end_s + NEGLIGIBLE_S);
        let joined = self.0.drain(first..first + count).fold(span, Stretch::hull);
        self.0.insert(first, joined);
    }

    /// Takes `span` out, and with it whatever it leaves that is no more than a host's rounding.
    pub fn remove(&mut self, span: Stretch<HostClock>) {
        self.remove_leaving(span, NEGLIGIBLE_S);
    }

    /// Takes `span` out, and keeps even a single frame that it leaves.
    pub fn remove_exactly(&mut self, span: Stretch<HostClock>) {
        self.remove_leaving(span, UNDER_A_FRAME_S);
    }

    fn remove_leaving(&mut self, span: Stretch<HostClock>, shortest_s: f64) {
        let first = self.0.partition_point(|known| known.end_s <= span.start_s);
        let count = self.0[first..].partition_point(|known| known.start_s < span.end_s);
        let Some(touched) = self.0.drain(first..first + count).reduce(Stretch::hull) else { return };
        for rest in
            [Stretch::between(touched.start(), span.start()), Stretch::between(span.end(), touched.end())]
        {
            if rest.end_s - rest.start_s > shortest_s {
                self.add(rest);
            }
        }
    }

    /// Returns what lies between the stretches.
    pub fn holes(&self) -> impl Iterator<Item = Stretch<HostClock>> {
        self.0.windows(2).map(|pair| Stretch::between(pair[0].end(), pair[1].start()))
    }
}

impl FromIterator<Stretch<HostClock>> for Spans {
    fn from_iter<I: IntoIterator<Item = Stretch<HostClock>>>(stretches: I) -> Self {
        let mut spans = Self::default();
        stretches.into_iter().for_each(|stretch| spans.add(stretch));
        spans
    }
}
