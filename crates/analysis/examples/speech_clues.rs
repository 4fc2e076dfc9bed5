//! Serves `cargo xtask fit-dialogue`. It reads a stereo programme at 16 kHz, one channel after the other, and writes
//! the clues of each window. Both are little-endian `f32`.

use loudline_analysis::timeline::dialogue::{Listener, SpeechDownmix};
use loudline_engine::meter::Layout;
use std::io::{self, Read, Write};

fn main() -> io::Result<()> {
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes)?;
    let samples: Vec<f32> = bytes.as_chunks().0.iter().copied().map(f32::from_le_bytes).collect();
    let (left, right) = samples.split_at(samples.len() / 2);
    let (mut listener, mut output) = (Listener::new(), Vec::new());
    SpeechDownmix::new(16_000).process(&Layout::STEREO, &[left, right], |packet| {
        listener.push(packet, |heard| {
            output.extend(heard.clues.iter().flat_map(|value| value.to_le_bytes()));
        });
    });
    io::stdout().write_all(&output)
}
