//! Orban's long-term reading of the CBS meter: how an operator would average its swings.

use std::collections::VecDeque;

/// The indication has turned once it has moved 0.1 dB the other way.
const TURN: f64 = 1.0116;

/// The meter's ballistics allow fewer peaks than this in the longest period.
const MAX_PEAKS: usize = 1024;

pub struct PeakAverage {
    /// Each peak's tick and height.
    peaks: VecDeque<(i64, f64)>,
    rising: bool,
    /// The highest point of this rise, or the lowest of this fall.
    extreme: f64,
}

impl PeakAverage {
    pub fn new() -> Self {
        Self { peaks: VecDeque::with_capacity(MAX_PEAKS), rising: true, extreme: 0.0 }
    }

    pub fn clear(&mut self) {
        self.peaks.clear();
        self.rising = true;
        self.extreme = 0.0;
    }

    /// Takes the indication at `tick`, and gives the average of the peaks since `oldest_tick`.
    pub fn push(&mut self, tick: i64, level: f64, oldest_tick: i64) -> f64 {
        while self.peaks.front().is_some_and(|&(at, _)| at < oldest_tick) || self.peaks.len() == MAX_PEAKS {
            self.peaks.pop_front();
        }
        if self.rising && level * TURN < self.extreme {
            self.peaks.push_back((tick, self.extreme));
            self.rising = false;
        } else if !self.rising && level > self.extreme * TURN {
            self.rising = true;
        }
        self.extreme = if self.rising { self.extreme.max(level) } else { self.extreme.min(level) };
        // A steady sound has no peaks, and is its own average.
        average(self.peaks.iter().map(|&(_, height)| height)).unwrap_or(level)
    }
}

fn average(peaks: impl Iterator<Item = f64> + Clone) -> Option<f64> {
    let [highest, second] = peaks
        .clone()
        .fold([0.0_f64; 2], |[highest, second], peak| [highest.max(peak), second.max(highest.min(peak))]);
    let above = |db: f64| 10_f64.powf(db / 20.0);
    let top = if second > 0.0 && highest > second * above(3.0) { second } else { highest };
    let kept = top * above(-6.0)..=top;
    let (count, sum) =
        peaks.filter(|peak| kept.contains(peak)).fold((0, 0.0), |(count, sum), peak| (count + 1, sum + peak));
    (count > 0).then(|| sum / f64::from(count))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lone_peak_3_db_up_and_peaks_6_db_down_are_left_out() {
        let of = |peaks: &[f64]| average(peaks.iter().copied());
        assert_eq!(of(&[1.0, 0.75, 0.5]), Some(0.875));
        assert_eq!(of(&[1.0, 1.42, 0.75, 0.5]), Some(0.875));
        assert_eq!(of(&[1.0, 1.375, 0.625]), Some(1.1875));
        assert_eq!(of(&[2.0, 2.0, 0.75]), Some(2.0));
        assert_eq!([of(&[0.5]), of(&[])], [Some(0.5), None]);
    }

    #[test]
    fn only_the_peaks_of_the_period_count() {
        let mut average = PeakAverage::new();
        let swings = [0.0, 1.0, 0.1, 0.75, 0.1, 0.1, 0.1];
        let read: Vec<_> =
            (0..).zip(swings).map(|(tick, level)| average.push(tick, level, tick - 3)).collect();
        assert_eq!(read[4..], [0.875, 0.875, 0.75]);
    }
}
