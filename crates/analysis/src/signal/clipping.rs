//! Clipping: runs of flat tops, at full scale or turned down since.
//!
//! A clipped wave stays at the highest level of its slice for several samples, and leaves it at a corner. Low bass
//! stays there too, but curves away. A limiter touches it for one sample. No rule here depends on full scale.
//! After resampling or a codec the top is only roughly flat, and then it is told by how steep its flanks are.

use super::marks::Marks;
use super::side::{FLATNESS, Side};
use super::slice_buffer::SliceBuffer;
use crate::evidence::{Sign, Trace};
use std::ops::Range;

/// Beside the shortest run, a parabola falls by at most nine times the run's own spread. A corner falls further.
const CORNER_RATIO: f32 = 12.0;
/// Once this many runs of a side have been examined and found clipped, the rest are only counted.
const ENOUGH_RUNS: usize = 12;
/// Resampling and lossy codecs leave a flat top with ripples within this share of its height.
const ROUGHNESS: f32 = 0.07;
/// Half a run's length beyond it, a parabola has fallen by 12 times the run's standard deviation.
const FALL_OVER_RIPPLE: f32 = 25.0;
/// No audio is this loud. The engine measures such samples as silence.
const MAX_LEVEL: f32 = 1e5;

pub struct Clipping {
    rate_hz: f32,
    shortest_run: usize,
    shortest_rough_run: usize,
    /// How far beyond a run its corners are looked at, in frames.
    reach: usize,
    /// Two waves can add up to one short flat top by chance, so a slice needs this many flat frames in all.
    least_flat_frames: usize,
    marks: Marks,
}

#[derive(Default)]
struct Tops {
    frames: usize,
    hull: Option<Range<usize>>,
}

impl Tops {
    fn add(&mut self, run: Range<usize>) {
        self.frames += run.len();
        let so_far = self.hull.get_or_insert(run.clone());
        *so_far = so_far.start.min(run.start)..so_far.end.max(run.end);
    }
}

impl Clipping {
    pub fn new(rate_hz: u32, max_frames: usize) -> Self {
        let rate = rate_hz as usize;
        Self {
            rate_hz: rate_hz as f32,
            shortest_run: (rate / 16_000).max(3),
            shortest_rough_run: ((rate + 2750) / 5500).max(3),
            reach: rate.div_ceil(24_000).max(2),
            least_flat_frames: (rate / 8000).max(6),
            marks: Marks::new(max_frames),
        }
    }

    /// Returns the peak of one channel in one slice, and its flat tops if it has enough of them.
    pub fn look_at(&mut self, samples: &[f32], slice: &SliceBuffer) -> (f32, Option<(Sign, Trace)>) {
        let [lowest, highest] = self.marks.survey(samples);
        let peak = highest.max(-lowest);
        let sides = [(1.0, highest), (-1.0, -lowest)].map(|(sign, top)| Side { samples, sign, top });
        let reaching = |share: f32| {
            sides.into_iter().filter(move |side| side.top > share * peak && side.top <= MAX_LEVEL)
        };
        let (mut sign, mut tops) = (Sign::FlatTops, Tops::default());
        // A side that stays near zero, as that of a pulse train does, is a floor and not a ceiling.
        reaching(0.25).for_each(|side| self.add_flat_tops(side, &mut tops));
        if tops.frames < self.least_flat_frames {
            (sign, tops) = (Sign::RoughTops, Tops::default());
            reaching(0.8).for_each(|side| self.add_rough_tops(side, &mut tops));
        }
        let amount = tops.frames as f32 / self.rate_hz;
        (peak, tops.hull.map(|hull| (sign, Trace { cover: slice.cover_of(hull), amount })))
    }

    fn add_flat_tops(&mut self, side: Side, tops: &mut Tops) {
        // A quiet top that was never dithered needs the narrow spread, or its run takes in the slopes.
        let spreads = [side.dither_spread(), FLATNESS[0] * side.top];
        self.marks.mark(side, side.top - spreads[0]);
        let (mut quantum, mut proven) = (None, 0);
        for run in self.marks.runs().filter(|run| run.len() >= self.shortest_run) {
            let narrowed = |spread: f32| {
                let is_flat = |&frame: &usize| side.at(frame) >= side.top - spread;
                Some(run.clone().find(is_flat)?..run.clone().rfind(is_flat)? + 1)
            };
            let has_corners = |top: &Range<usize>| {
                proven >= ENOUGH_RUNS || self.has_corners(side, top.clone(), &mut quantum)
            };
            if let Some(top) = spreads.into_iter().filter_map(narrowed).find(has_corners) {
                proven += 1;
                tops.add(top);
            }
        }
    }

    fn add_rough_tops(&mut self, side: Side, tops: &mut Tops) {
        self.marks.mark(side, (1.0 - ROUGHNESS) * side.top);
        let runs = || self.marks.runs().filter(|run| run.len() >= self.shortest_rough_run);
        let (mut examined, mut clipped, mut quantum) = (0, 0, None);
        for (fall, ripple) in runs().filter_map(|run| fall_and_ripple(side, run)).take(ENOUGH_RUNS) {
            examined += 1;
            // Coarse samples hide the curve of a crest, as a ripple of half their step would.
            let is_clipped = fall >= FALL_OVER_RIPPLE * ripple
                && fall >= FALL_OVER_RIPPLE * 0.5 * *quantum.get_or_insert_with(|| side.quantum());
            clipped += usize::from(is_clipped);
            if 3 * (clipped + ENOUGH_RUNS - examined) <= ENOUGH_RUNS {
                return;
            }
        }
        if 3 * clipped > examined {
            runs().for_each(|run| tops.add(run));
        }
    }

    fn has_corners(&self, side: Side, run: Range<usize>, quantum: &mut Option<f32>) -> bool {
        let Some(fall) = self.fall_beside(side, run.clone()).filter(|_| run.len() >= self.shortest_run)
        else {
            return false;
        };
        let frames = run.len();
        let spread = side.top - run.map(|frame| side.at(frame)).fold(f32::MAX, f32::min);
        // A short run is the more likely to be flat by chance.
        let ratio = CORNER_RATIO * (self.least_flat_frames as f32 / frames as f32).max(1.0);
        // The quantum is slow to find, so a run that curves away is dropped first.
        fall >= ratio * spread && fall >= ratio * (spread + *quantum.get_or_insert_with(|| side.quantum()))
    }

    /// Returns how far the wave falls on the gentler side of a run. A side beyond the slice's edge is left out.
    fn fall_beside(&self, side: Side, run: Range<usize>) -> Option<f32> {
        let before = run.start.checked_sub(self.reach).map(|far| [run.start - 1, far]);
        let after = Some([run.end, run.end + self.reach - 1]).filter(|&[_, far]| far < side.samples.len());
        let fall = |[near, far]: [usize; 2]| {
            // Audio whose samples were each repeated, to raise its rate, steps down and then stays level.
            let is_a_stair = side.at(far) == side.at(near) && side.at(near) > -0.5 * side.top;
            if is_a_stair { 0.0 } else { side.top - side.at(far) }
        };
        before.into_iter().chain(after).map(fall).reduce(f32::min).filter(|&fall| fall > 0.0)
    }
}

/// Returns how far the wave falls on the gentler side of a run, and how much it varies within it.
fn fall_and_ripple(side: Side, run: Range<usize>) -> Option<(f32, f32)> {
    let reach = run.len().div_ceil(2);
    let flanks = [run.start.checked_sub(reach)?..run.start, run.end..run.end + reach];
    let [before, after] = flanks.map(|flank| {
        let samples = side.samples.get(flank)?.iter().map(|sample| side.sign * sample);
        Some(samples.fold(side.top, |lowest, sample| if sample < lowest { sample } else { lowest }))
    });
    let depths = side.samples[run.clone()].iter().map(|sample| side.top - side.sign * sample);
    let sums = depths.fold([0.0; 2], |[sum, squares], depth| [sum + depth, squares + depth * depth]);
    let [depth, square] = sums.map(|sum| sum / run.len() as f32);
    let ripple = (square - depth * depth).max(0.0).sqrt() + 0.001 * side.top;
    Some((side.top - depth - before?.max(after?), ripple))
}

#[cfg(test)]
mod tests {

    use crate::findings::Finding;
    use crate::signal::{Detectors, Inspected, Thresholds, clipped_places};
    use crate::time::Timebase;
    use crate::timeline::Measurement;
    use loudline_engine::meter::Layout;
    use loudline_engine::meter::grid::Grid;
    use loudline_engine::meter::options::Options;
    use loudline_engine::meter::slicer::Slicer;
    use loudline_rig::signal;
    use std::f64::consts::TAU;

    fn found_in(samples: &[f32], rate_hz: u32, block_frames: usize) -> Option<Finding> {
        let (grid, layout, mut measurement) =
            (Grid::new(rate_hz).unwrap(), &Layout::MONO, Measurement::default());
        Slicer::new(grid, layout, &Options::default()).process_planar(&[samples], &mut measurement);
        let mut detectors = Detectors::new(grid, 1);
        for block in samples.chunks(block_frames) {
            detectors.process(layout, &[block], None, |seen| measurement.evidence.add_of_file(seen));
        }
        detectors.open_slice(layout, |seen| measurement.evidence.add_of_file(seen));
        clipped_places::finding(&Inspected {
            measurement: &measurement,
            layout,
            range: 0..1000,
            timebase: &Timebase::default(),
            thresholds: Thresholds::default(),
            integrated_lufs: None,
            file: None,
        })
    }

    fn sine(hz: f64, amplitude: f64, rate_hz: u32) -> Vec<f32> {
        (0..rate_hz)
            .map(|n| (amplitude * (TAU * hz * f64::from(n) / f64::from(rate_hz)).sin()) as f32)
            .collect()
    }

    fn clipped(samples: &[f32], ceiling: f32, gain: f32) -> Vec<f32> {
        samples.iter().map(|sample| gain * sample.clamp(-ceiling, ceiling)).collect()
    }

    fn rounded(samples: &[f32], bits: i32, dither: f32) -> Vec<f32> {
        let mut random = fastrand::Rng::with_seed(1);
        let steps = 2_f32.powi(bits - 1);
        samples
            .iter()
            .map(|sample| (sample * steps + dither * (random.f32() - random.f32())).round() / steps)
            .collect()
    }

    #[test]
    fn a_sine_clipped_to_half_its_height_is_flat_for_two_thirds_of_the_time() {
        for rate_hz in [8000, 44_100, 48_000, 192_000] {
            let found = found_in(&clipped(&sine(97.0, 2.0, rate_hz), 1.0, 1.0), rate_hz, 512).unwrap();
            loudline_rig::assert_near(found.detail.value().map(|(ms, _)| ms), 2000.0 / 3.0, 3.0);
            assert_eq!(found.places.len(), 1);
        }
    }

    #[test]
    fn clipping_is_found_after_any_gain_and_dither() {
        for hz in [60.0, 440.0, 1000.0] {
            for rate_hz in [44_100, 48_000, 96_000] {
                let over = sine(hz, 1.26, rate_hz);
                for gain in [1.0, 0.3, 0.001, 8.0] {
                    assert!(
                        found_in(&clipped(&over, 1.0, gain), rate_hz, 512).is_some(),
                        "{hz} {rate_hz} {gain}"
                    );
                }
                assert!(
                    found_in(&rounded(&clipped(&over, 1.0, 0.3), 16, 1.0), rate_hz, 512).is_some(),
                    "{hz} {rate_hz}"
                );
            }
        }
    }

    #[test]
    fn clipping_is_found_under_ripples_of_two_percent_and_a_sine_under_them_is_not() {
        let ripple = sine(7001.0, 0.01, 48_000);
        let rippled = |wave: Vec<f32>| Vec::from_iter(wave.iter().zip(&ripple).map(|(a, b)| 0.3 * (a + b)));
        for hz in [60.0, 220.0, 700.0] {
            let found = found_in(&rippled(clipped(&sine(hz, 1.6, 48_000), 1.0, 1.0)), 48_000, 512).unwrap();
            assert!(found.places[0].length_s() > 0.95, "{hz}");
            assert_eq!(found_in(&rippled(sine(hz, 1.0, 48_000)), 48_000, 512), None, "{hz}");
        }
    }

    #[test]
    fn flat_tops_in_a_pause_are_the_codecs() {
        let pause = clipped(&sine(200.0, 2.0, 48_000), 1.0, 2.5e-4);
        assert_eq!(found_in(&[sine(200.0, 0.3, 48_000), pause].concat(), 48_000, 512), None);
    }

    #[test]
    fn one_clipped_side_is_enough() {
        let one_sided: Vec<f32> = sine(200.0, 0.8, 48_000).iter().map(|sample| sample.min(0.5)).collect();
        assert!(found_in(&one_sided, 48_000, 512).is_some());
    }

    #[test]
    fn low_bass_is_not_clipping_at_any_word_length_or_gain() {
        for hz in [12.0, 20.0, 31.0, 50.0, 110.0, 440.0] {
            for (amplitude, bits, dither) in [
                (0.9999, 16, 0.0),
                (0.9, 16, 1.0),
                (0.01, 16, 0.0),
                (0.001, 16, 0.0),
                (0.7, 8, 0.0),
                (1.0, 24, 0.0),
            ] {
                for rate_hz in [44_100, 48_000, 192_000] {
                    let bass = rounded(&sine(hz, amplitude, rate_hz), bits, dither);
                    for gain in [1.0, 0.37, 30.0] {
                        assert_eq!(
                            found_in(&clipped(&bass, 2.0, gain), rate_hz, 512),
                            None,
                            "{hz} {amplitude} {bits} {rate_hz}"
                        );
                    }
                }
            }
        }
    }

    #[test]
    fn a_tail_of_a_few_steps_is_not_clipping_even_when_it_is_dithered_again() {
        let tail = rounded(
            &signal::band_limited_noise(1, 48_000, 0.1)
                .iter()
                .map(|sample| 0.03 * sample)
                .collect::<Vec<_>>(),
            8,
            0.0,
        );
        assert_eq!(found_in(&tail, 48_000, 512), None);
        assert_eq!(found_in(&rounded(&clipped(&tail, 1.0, 0.6), 16, 1.0), 48_000, 512), None);
    }

    #[test]
    fn silence_a_constant_repeated_samples_and_wild_samples_are_not_clipping() {
        let repeated: Vec<f32> =
            signal::programme(1, 8000, 2.0)[0].iter().flat_map(|&sample| [sample; 6]).collect();
        for samples in [
            vec![0.0; 9600],
            vec![0.5; 9600],
            vec![f32::NAN; 9600],
            [0.0, f32::INFINITY].repeat(4800),
            repeated,
        ] {
            assert_eq!(found_in(&samples, 48_000, 512), None);
        }
    }

    #[test]
    fn the_size_of_the_blocks_changes_nothing() {
        let audio = clipped(&signal::programme(2, 44_100, 5.0)[0], 0.02, 1.0);
        let found = found_in(&audio, 44_100, usize::MAX);
        assert!(found.is_some());
        for block_frames in [1, 63, 4410, 5000] {
            assert_eq!(found_in(&audio, 44_100, block_frames), found);
        }
    }
}
