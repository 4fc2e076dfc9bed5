//! Momentary and short-term loudness, updated every tick.

use super::grid::{MOMENTARY_SLICES, SHORT_TERM_SLICES, TICKS_PER_SECOND, TICKS_PER_SLICE};
use super::level::Power;
use super::options::Ballistics;

const ROW: usize = TICKS_PER_SLICE;
const ROWS: usize = 32;

/// Sliding sums over ticks. Each is built by additions alone (the tail of an old row, whole rows,
/// the current row), so loud audio leaves no residue once it has left the window.
#[derive(Clone)]
pub struct Windows {
    /// For past rows, the sum from each tick to the row's end. The current row holds plain ticks.
    rows: [[Power; ROW + 1]; ROWS],
    ticks: usize,
    current_row: Power,
    momentary: Window,
    short_term: Window,
    ballistics: Ballistics,
    filter: PowerFilter,
}

#[derive(Clone, Copy)]
struct Window {
    rows: usize,
    /// The sum of the rows that lie wholly in the window.
    whole_rows: Power,
    /// No tick before this one counts.
    first_tick: usize,
}

impl Window {
    fn of(slices: usize) -> Self {
        Self { rows: slices, whole_rows: Power::ZERO, first_tick: 0 }
    }
}

impl Windows {
    pub fn new(ballistics: Ballistics) -> Self {
        Self {
            rows: [[Power::ZERO; ROW + 1]; ROWS],
            ticks: 0,
            current_row: Power::ZERO,
            momentary: Window::of(MOMENTARY_SLICES),
            short_term: Window::of(SHORT_TERM_SLICES),
            ballistics,
            filter: PowerFilter::new(ballistics),
        }
    }

    #[inline]
    pub fn push(&mut self, tick: Power) {
        let row = self.ticks / ROW;
        self.rows[row % ROWS][self.ticks % ROW] = tick;
        self.current_row += tick;
        self.ticks += 1;
        if self.ballistics != Ballistics::Window {
            self.filter.push(tick);
        }
        if self.ticks.is_multiple_of(ROW) {
            let mut tail = Power::ZERO;
            for entry in self.rows[row % ROWS][..ROW].iter_mut().rev() {
                tail += *entry;
                *entry = tail;
            }
            self.current_row = Power::ZERO;
            for window in [&mut self.momentary, &mut self.short_term] {
                window.whole_rows =
                    (0..window.rows - 1).map(|back| self.rows[(row + ROWS - back) % ROWS][0]).sum();
            }
        }
    }

    pub fn restart_momentary(&mut self, ballistics: Ballistics) {
        self.momentary.first_tick = self.ticks;
        self.ballistics = ballistics;
        self.filter = PowerFilter::new(ballistics);
    }

    pub fn restart_short_term(&mut self) {
        self.short_term.first_tick = self.ticks;
    }

    /// Returns `None` until the window has filled.
    #[inline]
    pub fn momentary(&self) -> Option<Power> {
        match self.ballistics {
            Ballistics::Window => self.mean(self.momentary, Power::ZERO, 0.0),
            _ => (self.ticks > self.momentary.first_tick).then_some(self.filter.output),
        }
    }

    #[inline]
    pub fn short_term(&self) -> Option<Power> {
        self.mean(self.short_term, Power::ZERO, 0.0)
    }

    /// Returns both windows, moved on by `share` of a tick that has added `partial` so far.
    pub fn including(&self, partial: Power, share: f64) -> [Option<Power>; 2] {
        let momentary = match self.ballistics {
            Ballistics::Window => self.mean(self.momentary, partial, share),
            _ => self.momentary(),
        };
        [momentary, self.mean(self.short_term, partial, share)]
    }

    #[inline]
    fn mean(&self, window: Window, partial: Power, share: f64) -> Option<Power> {
        let length = window.rows * ROW;
        let oldest = self.ticks.checked_sub(length).filter(|&oldest| oldest >= window.first_tick)?;
        let tails = &self.rows[oldest / ROW % ROWS];
        let mut sum = window.whole_rows + self.current_row;
        sum += if share == 0.0 {
            tails[oldest % ROW]
        } else {
            tails[oldest % ROW] * (1.0 - share) + tails[oldest % ROW + 1] * share + partial
        };
        Some(sum * (1.0 / length as f64))
    }
}

/// The first-order low-pass of BS.1771 Annex 2 and BS.2103 section 6, on power.
#[derive(Clone)]
struct PowerFilter {
    /// The weights of the input, the last input and the last output.
    weights: [f64; 3],
    input: Power,
    output: Power,
}

impl PowerFilter {
    fn new(ballistics: Ballistics) -> Self {
        // The documents' tables round the corners of 400 and 100 ms to 0.4 and 1.6 Hz.
        let bilinear = |corner_hz: f64| {
            let k = (std::f64::consts::PI * corner_hz / TICKS_PER_SECOND as f64).tan();
            [k / (1.0 + k), k / (1.0 + k), (1.0 - k) / (1.0 + k)]
        };
        let weights = match ballistics {
            Ballistics::Slow => bilinear(0.4),
            Ballistics::Fast => bilinear(1.6),
            Ballistics::Window | Ballistics::Unfiltered => [1.0, 0.0, 0.0],
        };
        Self { weights, input: Power::ZERO, output: Power::ZERO }
    }

    fn push(&mut self, input: Power) {
        let [now, before, feedback] = self.weights;
        let output = input * now + self.input * before + self.output * feedback;
        self.output = if output.0 < 1e-30 { Power::ZERO } else { output };
        self.input = input;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn filters_have_the_tabulated_coefficients() {
        for (ballistics, gain, a1) in [
            (Ballistics::Slow, 2.556465999e2, -0.9921767002),
            (Ballistics::Fast, 6.465674116e1, -0.9690674172),
        ] {
            let [now, before, feedback] = PowerFilter::new(ballistics).weights;
            assert!((now * gain - 1.0).abs() < 1e-8 && (before * gain - 1.0).abs() < 1e-8);
            assert!((feedback + a1).abs() < 1e-9);
        }
    }
}
