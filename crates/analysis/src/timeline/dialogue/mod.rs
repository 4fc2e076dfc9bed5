//! Which slices hold speech.
//!
//! The [`SpeechDownmix`] is light enough for the audio thread. The [`Detector`] runs the model, elsewhere, and
//! leaves the odds of speech in the timeline. The [`Gate`] rules on that, or on a [`Stem`], when figures are wanted.

mod balance;
mod context;
mod detector;
mod evenness;
mod feed;
mod figures;
mod gate;
mod listener;
mod model;
mod recent;

mod stem;
mod weighing;

pub use balance::CLEAR_LU;
pub use detector::Detector;
pub use feed::{PACKETS_PER_SECOND, Packet, SpeechDownmix};
pub use figures::{Dialogue, Tally};
pub use gate::Gate;
pub use listener::Listener;
pub use stem::Stem;

use super::Slices;

/// The rate that the model was trained at.
const RATE_HZ: u32 = 16_000;

/// This is shown beside the detector's figures.
pub const CAVEAT: &str =
    "Dialogue figures are an open estimate (Silero VAD), not Dolby Dialogue Intelligence.";

/// Adds in vector lanes, which the compiler may not do with a plain sum of floats.
fn sum(values: &[f32]) -> f32 {
    let (whole, rest) = values.as_chunks::<8>();
    let mut sums = [0.0; 8];
    for part in whole {
        for (sum, value) in sums.iter_mut().zip(part) {
            *sum += value;
        }
    }
    sums.iter().chain(rest).sum()
}

/// Adds a slice that comes after all of `stretches`.
fn extend(stretches: &mut Vec<Slices>, index: i64) {
    match stretches.last_mut() {
        Some(last) if last.end == index => last.end += 1,
        _ => stretches.push(index..index + 1),
    }
}
