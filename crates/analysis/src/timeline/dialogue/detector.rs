//! Gives each slice of the feed its odds of speech.

use super::context::Context;
use super::listener::Listener;
use super::model::WINDOW;
use super::{Packet, RATE_HZ};
use crate::timeline::Speech;
use std::collections::VecDeque;

const SAMPLES_PER_SLICE: i64 = RATE_HZ as i64 / 10;
const SAMPLES_PER_WINDOW: i64 = WINDOW as i64;

/// Real lines are softer at their ends than those of the fit, so the log odds lean this far towards speech.
const LEANING: f32 = 0.5;

/// Unbroken audio, of which the windows that the undecided slices need are kept.
struct Run {
    listener: Listener,
    context: Context,
    /// The positions of the first window that is kept, and of the next sample expected.
    kept_from: i64,
    end: i64,
    energies: VecDeque<f32>,
    /// The final log odds, which lag behind the energies.
    log_odds: VecDeque<f32>,
    /// The first slice that has no final decision.
    next_slice: i64,
}

pub struct Detector {
    run: Option<Run>,
}

impl Detector {
    pub fn new() -> Self {
        Self { run: None }
    }

    /// `decide` gets a slice's index and what was heard in it. It may later get the same slice again.
    pub fn push(&mut self, packet: &Packet, decide: &mut impl FnMut(i64, Speech)) {
        if packet.length > 0 {
            if let Some(broken) = self.run.take_if(|run| run.end != packet.position) {
                broken.decide_the_rest(decide);
            }
            self.run.get_or_insert_with(|| Run::at(packet.position)).push(packet, decide);
        }
        if let Some(run) = self.run.as_ref().filter(|_| packet.last) {
            run.decide_the_rest(decide);
        }
    }

    /// Drops the audio so far, and leaves its last slices undecided.
    pub fn forget(&mut self) {
        self.run = None;
    }
}

impl Run {
    fn at(position: i64) -> Self {
        Self {
            listener: Listener::new(),
            context: Context::new(),
            kept_from: position,
            end: position,
            energies: VecDeque::new(),
            log_odds: VecDeque::new(),
            next_slice: position.div_euclid(SAMPLES_PER_SLICE),
        }
    }

    fn push(&mut self, packet: &Packet, decide: &mut impl FnMut(i64, Speech)) {
        self.end += i64::from(packet.length);
        self.listener.push(packet, |heard| {
            self.energies.push_back(heard.energy);
            self.log_odds.extend(self.context.push(&heard.clues));
        });
        while (self.next_slice + 1) * SAMPLES_PER_SLICE
            <= self.kept_from + self.log_odds.len() as i64 * SAMPLES_PER_WINDOW
        {
            decide(self.next_slice, self.judged(self.next_slice, &self.log_odds));
            self.next_slice += 1;
            while self.kept_from + SAMPLES_PER_WINDOW <= self.next_slice * SAMPLES_PER_SLICE {
                self.kept_from += SAMPLES_PER_WINDOW;
                self.energies.pop_front();
                self.log_odds.pop_front();
            }
        }
    }

    /// Gives a first decision on the slices that could still change.
    fn decide_the_rest(&self, decide: &mut impl FnMut(i64, Speech)) {
        let log_odds = self.log_odds.iter().copied().chain(self.context.rest()).collect();
        // The resampler holds back the last millisecond, so the slice that ends here counts too.
        for slice in self.next_slice..(self.end + SAMPLES_PER_SLICE / 2).div_euclid(SAMPLES_PER_SLICE) {
            decide(slice, self.judged(slice, &log_odds));
        }
    }

    /// Each window counts by the energy that it gives the slice, so a slice that a line shares with a louder sound goes
    /// with that sound.
    fn judged(&self, slice: i64, log_odds: &VecDeque<f32>) -> Speech {
        let start = slice * SAMPLES_PER_SLICE - self.kept_from;
        let (mut total, mut weights) = (0.0, 0.0);
        for (window, (&energy, &log_odds)) in (0..).zip(self.energies.iter().zip(log_odds)) {
            let from = start.max(window * SAMPLES_PER_WINDOW);
            let to = (start + SAMPLES_PER_SLICE).min((window + 1) * SAMPLES_PER_WINDOW);
            let weight = (to - from).max(0) as f64 * f64::from(energy.max(f32::MIN_POSITIVE));
            total += weight * f64::from(log_odds);
            weights += weight;
        }
        if weights > 0.0 { Speech::at_log_odds((total / weights) as f32 + LEANING) } else { Speech::Absent }
    }
}
