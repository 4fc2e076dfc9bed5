//! Converts one channel to a fixed rate without allocating, so that it can run on the audio thread.

use super::true_peak::design::windowed_sinc;

/// Output positions are rounded to this fraction of an input frame.
const PHASES: i64 = 32;
/// Half the filter's length, in periods of the lower rate.
const HALF_WIDTH: f64 = 8.0;
const LANES: usize = 8;

/// The most inputs that are taken at a time.
pub const MAX_PIECE: usize = 256;

/// One sample at the new rate.
pub struct Output {
    pub position: i64,
    pub sample: f32,
    /// How many of the piece's inputs had come when it could be computed.
    pub inputs_used: usize,
}

pub struct Resampler {
    input_hz: i64,
    output_hz: i64,
    taps: usize,
    phases: Box<[f32]>,
    /// The last `taps` inputs, and room for a piece after them.
    history: Box<[f32]>,
    /// The positions of the next input and the next output, each at its own rate.
    input: i64,
    output: i64,
    /// Where the next output lies among the inputs, and how far one output moves that.
    place: Place,
    step: Place,
}

/// Whole phases, and the rest in parts of which `output_hz` make one. Adding these needs no division.
#[derive(Clone, Copy, Default)]
struct Place {
    phases: i64,
    rest: i64,
}

impl Resampler {
    pub fn new(input_hz: u32, output_hz: u32) -> Self {
        let stretch = (f64::from(input_hz) / f64::from(output_hz)).max(1.0) / 0.92;
        let taps = ((2.0 * HALF_WIDTH * stretch).ceil() as usize).next_multiple_of(LANES);
        let half = (taps / 2) as f64;
        let phase = |phase: i64| {
            let offset = |tap: usize| tap as f64 + 1.0 - half - phase as f64 / PHASES as f64;
            let row: Vec<_> =
                (0..taps).map(|tap| windowed_sinc(offset(tap) / stretch, half / stretch)).collect();
            let sum: f64 = row.iter().sum();
            row.into_iter().map(move |weight| (weight / sum) as f32)
        };
        let mut resampler = Self {
            input_hz: input_hz.into(),
            output_hz: output_hz.into(),
            taps,
            phases: (0..PHASES).flat_map(phase).collect(),
            history: vec![0.0; taps + MAX_PIECE].into(),
            input: 0,
            output: 0,
            place: Place::default(),
            step: Place::default(),
        };
        resampler.step = resampler.place_of(1);
        resampler.restart(0);
        resampler
    }

    /// Forgets all audio; the next input is at `frame`.
    pub fn restart(&mut self, frame: i64) {
        self.history.fill(0.0);
        self.input = frame;
        self.output = (frame * self.output_hz).div_euclid(self.input_hz);
        self.place = self.place_of(self.output);
    }

    #[inline(always)]
    pub fn push(&mut self, piece: &[f32], mut emit: impl FnMut(Output)) {
        self.history[self.taps..][..piece.len()].copy_from_slice(piece);
        loop {
            let last_needed = self.place.phases.div_euclid(PHASES) + self.taps as i64 / 2;
            let inputs_used = (last_needed + 1 - self.input) as usize;
            if inputs_used > piece.len() {
                break;
            }
            let phase = self.place.phases.rem_euclid(PHASES) as usize;
            let sample = dot(&self.history[inputs_used..][..self.taps], &self.phases[phase * self.taps..]);
            emit(Output { position: self.output, sample, inputs_used });
            self.advance();
        }
        self.history.copy_within(piece.len()..piece.len() + self.taps, 0);
        self.input += piece.len() as i64;
    }

    fn advance(&mut self) {
        self.output += 1;
        self.place.phases += self.step.phases;
        self.place.rest += self.step.rest;
        if self.place.rest >= self.output_hz {
            self.place.phases += 1;
            self.place.rest -= self.output_hz;
        }
    }

    fn place_of(&self, output: i64) -> Place {
        let per_second = self.input_hz * PHASES;
        let within = output.rem_euclid(self.output_hz) * per_second;
        Place {
            phases: output.div_euclid(self.output_hz) * per_second + within / self.output_hz,
            rest: within % self.output_hz,
        }
    }
}

#[inline(always)]
fn dot(samples: &[f32], weights: &[f32]) -> f32 {
    let mut sums = [0.0; LANES];
    for (samples, weights) in samples.as_chunks::<LANES>().0.iter().zip(weights.as_chunks::<LANES>().0) {
        for lane in 0..LANES {
            sums[lane] += samples[lane] * weights[lane];
        }
    }
    let [a, b, c, d, e, f, g, h] = sums;
    ((a + e) + (c + g)) + ((b + f) + (d + h))
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::TAU;

    #[test]
    fn a_tone_keeps_its_level_and_position_and_what_would_alias_is_removed() {
        for input_hz in [8_000, 44_100, 48_000, 96_000] {
            for (hz, gain) in
                [(700.0, 1.0), (12_000.0, 0.0)].into_iter().filter(|(hz, _)| *hz < f64::from(input_hz) / 2.0)
            {
                let mut resampler = Resampler::new(input_hz, 16_000);
                resampler.restart(-1234);
                let mut checked = 0;
                let tone: Vec<f32> = (-1234..4000)
                    .map(|frame| (TAU * hz * f64::from(frame) / f64::from(input_hz)).sin() as f32)
                    .collect();
                let (in_ones, rest) = tone.split_at(1500);
                for piece in in_ones.chunks(1).chain(rest.chunks(MAX_PIECE)) {
                    resampler.push(piece, |Output { position, sample, .. }| {
                        let error = f64::from(sample) - gain * (TAU * hz * position as f64 / 16e3).sin();
                        assert!(position < 0 || error.abs() < 0.02, "{input_hz} Hz at {position}");
                        checked += i32::from(position >= 0);
                    });
                }
                assert!(checked > 600);
            }
        }
    }
}
