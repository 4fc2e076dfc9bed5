//! Gates slices that arrive in order, in fixed memory.

use super::grid::{MOMENTARY_SLICES, SLICES_PER_SECOND};
use super::level::Power;
use super::loudness::{Energy, Gates, WindowPowers};
use super::options::Options;
use std::collections::VecDeque;

pub fn slices_in(seconds: f64) -> usize {
    (seconds * SLICES_PER_SECOND).round() as usize
}

/// The latest values, from the newest, up to a number fixed at the start.
struct Latest {
    values: VecDeque<f32>,
    limit: usize,
}

impl Latest {
    fn new(limit: usize) -> Self {
        Self { values: VecDeque::with_capacity(limit), limit }
    }

    /// Adds a value, and returns the one that no longer fits.
    fn push(&mut self, value: f32) -> Option<f32> {
        let oldest = if self.values.len() == self.limit { self.values.pop_back() } else { None };
        self.values.push_front(value);
        oldest
    }
}

pub struct Integrator {
    pub gates: Gates,
    short_term_slices: usize,
    slices: Latest,
    energy: Energy,
    /// What each rolling window holds, so that it can be taken out again.
    rolling_slices: Option<Latest>,
    rolling_blocks: Option<Latest>,
    rolling_short_terms: Option<Latest>,
}

impl Integrator {
    pub fn new(options: &Options) -> Self {
        let short_term_slices = slices_in(options.range.window_s);
        let rolling =
            |window_s: Option<f64>, span: usize| window_s.map(|s| Latest::new(slices_in(s) + 1 - span));
        Self {
            gates: Gates::new(options.range),
            short_term_slices,
            slices: Latest::new(short_term_slices.max(MOMENTARY_SLICES)),
            energy: Energy::default(),
            rolling_slices: rolling(options.integration_window_s.filter(|_| options.ungated), 1),
            rolling_blocks: rolling(options.integration_window_s, MOMENTARY_SLICES),
            rolling_short_terms: rolling(options.range_window_s, short_term_slices),
        }
    }

    /// Adds a whole slice.
    pub fn push(&mut self, power: f32) {
        self.slices.push(power);
        self.energy.power += power.into();
        self.energy.slices += 1.0;
        let windows = WindowPowers::ending(self.slices.values.iter().copied(), self.short_term_slices);
        self.gates.add(windows);
        let expired = |rolling: &mut Option<Latest>, value| rolling.as_mut()?.push(value);
        expired(&mut self.rolling_slices, power);
        self.gates.remove(WindowPowers {
            block: expired(&mut self.rolling_blocks, windows.block).unwrap_or(0.0),
            short_term: expired(&mut self.rolling_short_terms, windows.short_term).unwrap_or(0.0),
        });
    }

    /// Lets no window reach from the slices so far to those that follow.
    pub fn gap(&mut self) {
        self.slices.values.clear();
    }

    pub fn clear(&mut self) {
        self.gap();
        self.gates.blocks.0.clear();
        self.gates.short_terms.histogram.clear();
        self.energy = Energy::default();
        let rolling = [&mut self.rolling_slices, &mut self.rolling_blocks, &mut self.rolling_short_terms];
        for latest in rolling.into_iter().flatten() {
            latest.values.clear();
        }
    }

    /// Returns the energy so far. A rolling window holds whole slices only, and the whole programme the
    /// `unfinished` one too.
    pub fn energy(&self, unfinished: Energy) -> Energy {
        match &self.rolling_slices {
            Some(Latest { values, .. }) => Energy {
                power: values.iter().map(|&power| Power::from(power)).sum(),
                slices: values.len() as f64,
            },
            None => Energy {
                power: self.energy.power + unfinished.power,
                slices: self.energy.slices + unfinished.slices,
            },
        }
    }
}
