//! A meter on a stream, as in an audio callback. It needs no features, and does not allocate.

use loudline_meter::{Error, Layout, Meter};

const RATE_HZ: u32 = 48_000;
const BLOCK_FRAMES: usize = 480;

fn main() -> Result<(), Error> {
    let mut meter = Meter::new(RATE_HZ, Layout::MONO)?;
    for block in 0..300 {
        // A 1 kHz tone that swells.
        let gain = 0.05 + block as f32 / 1000.0;
        let samples: [f32; BLOCK_FRAMES] =
            std::array::from_fn(|n| gain * (std::f32::consts::TAU * n as f32 / 48.0).sin());
        meter.process(&[samples])?;
        if block % 50 == 49 {
            let readings = meter.readings();
            println!(
                "{:.1} s: M {:.1?}, I {:.1?}",
                readings.duration_s, readings.momentary_lufs, readings.integrated_lufs
            );
        }
    }
    Ok(())
}
