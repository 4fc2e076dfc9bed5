//! Holds a container's timestamps against the audio that was decoded. Where they run ahead, audio is missing.

use loudline_analysis::findings::{Detail, Effect, FindingKind, Findings};
use loudline_analysis::time::{FileClock, Timebase};

/// Rounding, a codec's overlap and a live recorder's jitter move a timestamp by less than this.
const MAX_JITTER_S: f64 = 0.1;
/// A timestamp that was only late is followed by right ones within this time.
const SETTLING_S: f64 = 0.5;
/// A recorder's two clocks differ by less than this share.
const MAX_CLOCK_ERROR: f64 = 0.005;

/// A timestamp, and how much audio came before it.
#[derive(Clone, Copy)]
pub struct Mark {
    pub decoded_s: f64,
    pub stated_s: f64,
}

impl Mark {
    fn drift_s(self) -> f64 {
        self.stated_s - self.decoded_s
    }
}

#[derive(Default)]
pub struct Timestamps {
    first: Option<Mark>,
    latest: Option<Mark>,
    /// The drift that is explained by the start, by earlier jumps and by the clocks' error.
    usual_drift_s: f64,
    /// Where in the decoded audio the drift left the usual, if it has not come back.
    jump_at_s: Option<f64>,
}

impl Timestamps {
    pub fn note(&mut self, mark: Mark, findings: &mut Findings) {
        let Some(before) = self.latest else {
            *self = Self {
                first: Some(mark),
                latest: Some(mark),
                usual_drift_s: mark.drift_s(),
                jump_at_s: None,
            };
            return;
        };
        if self.jump_at_s.is_some_and(|at_s| mark.decoded_s - at_s >= SETTLING_S) {
            self.settle(findings);
        }
        let slack_s = MAX_CLOCK_ERROR * (mark.decoded_s - before.decoded_s).abs();
        if self.jump_at_s.is_none() && (mark.drift_s() - before.drift_s()).abs() <= MAX_JITTER_S.max(slack_s)
        {
            self.usual_drift_s += (mark.drift_s() - self.usual_drift_s).clamp(-slack_s, slack_s);
        }
        let has_jumped = (mark.drift_s() - self.usual_drift_s).abs() > MAX_JITTER_S;
        self.jump_at_s = has_jumped.then(|| self.jump_at_s.unwrap_or(mark.decoded_s));
        self.latest = Some(mark);
    }

    /// Reports a jump that has not come back. Call this at the end, too.
    pub fn settle(&mut self, findings: &mut Findings) {
        let (Some(at_s), Some(first), Some(latest)) = (self.jump_at_s.take(), self.first, self.latest) else {
            return;
        };
        let jump_s = latest.drift_s() - self.usual_drift_s;
        let start_s = (at_s + self.usual_drift_s - first.drift_s()).max(0.0);
        let place = FileClock::stretch(start_s, start_s + jump_s.max(0.0));
        let finding = Detail::TimestampJump { jump_s }.at(&[place], &Timebase::default());
        if jump_s > 0.0 {
            findings.add(finding);
        } else if !findings.has(FindingKind::TimestampJump) {
            findings.add(finding.with_effect(Effect::Note));
        }
        self.usual_drift_s = latest.drift_s();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Returns the jumps in an hour of 20 ms packets, whose timestamps are off by `drift_s`.
    fn jumps(drift_s: impl Fn(f64) -> f64) -> Vec<f64> {
        let (mut timestamps, mut findings) = (Timestamps::default(), Findings::default());
        for decoded_s in (0..180_000).map(|packet| f64::from(packet) * 0.02) {
            timestamps.note(Mark { decoded_s, stated_s: decoded_s + drift_s(decoded_s) }, &mut findings);
        }
        timestamps.settle(&mut findings);
        findings
            .obstacles()
            .iter()
            .map(|finding| (finding.detail.value().unwrap().0 * 100.0).round() / 100.0)
            .collect()
    }

    #[test]
    fn a_late_origin_a_fast_clock_and_a_late_packet_are_no_gap() {
        assert!(jumps(|s| 900.0 + 0.002 * s).is_empty());
        assert!(jumps(|s| if (10.0..10.2).contains(&s) { 0.3 } else { 0.0 }).is_empty());
        assert!(jumps(|s| if (10.0..10.2).contains(&s) { -0.3 } else { 0.0 }).is_empty());
    }

    #[test]
    fn a_jump_is_a_gap_even_at_the_last_packet_and_so_are_many_lost_packets() {
        assert_eq!(jumps(|s| if s > 3000.0 { 0.2 } else { 0.0 }), [0.2]);
        assert_eq!(jumps(|s| if s > 3599.97 { 7.0 } else { 0.0 }), [7.0]);
        assert!(!jumps(|s| 0.02 * s.clamp(10.0, 30.0).floor()).is_empty());
    }
}
