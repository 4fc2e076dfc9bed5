//! The library, through its public interface.

mod accuracy;
mod bs2217;
mod classic;
mod first_api;
mod hard_inputs;
mod options;
mod properties;
#[cfg(feature = "spectrum")]
mod spectrum;
mod tech3341;
mod tech3342;

use loudline_meter::{Layout, Meter, Readings};
use loudline_rig::allocations::Counting;
use loudline_rig::signal::Audio;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

const RATES_HZ: [u32; 3] = [44_100, 48_000, 96_000];

fn measure_as(audio: &Audio, rate_hz: u32, layout: Layout) -> Readings {
    let mut meter = Meter::new(rate_hz, layout).unwrap();
    meter.process(audio).unwrap();
    meter.final_readings()
}

fn measure(audio: &Audio, rate_hz: u32) -> Readings {
    measure_as(audio, rate_hz, Layout::for_channel_count(audio.len()).unwrap())
}

fn feed(meter: &mut Meter, audio: &Audio, frames: std::ops::Range<usize>) {
    let block: Vec<_> = audio.iter().map(|channel| &channel[frames.clone()]).collect();
    meter.process(&block).unwrap();
}

/// The stereo 1 kHz tone of the EBU's tables, stepping through `(dBFS, seconds)`.
fn ebu_tone(rate_hz: u32, levels: &[(f64, f64)]) -> Audio {
    loudline_rig::signal::stereo(loudline_rig::signal::steps(rate_hz, 1000.0, levels))
}
