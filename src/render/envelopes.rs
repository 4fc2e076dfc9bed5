//! The raw envelopes of BS.2103's three meters, 320 times a second.

use super::csv::{as_text, encode, number};
use loudline_analysis::time::{ProgrammeClock, Timebase};
use loudline_engine::meter::grid::TICKS_PER_SECOND;
use loudline_engine::meter::level::amplitude_db;

/// Each tick has VU, PPM and loudness, as magnitudes.
#[derive(Default)]
pub struct Envelopes(pub Vec<[f32; 3]>);

impl Envelopes {
    pub const HEADER: &str = "source,time_s,vu_db,ppm_db,loudness_lufs\n";

    pub fn rows(&self, source: &str, timebase: &Timebase) -> Vec<u8> {
        let source = as_text(source);
        encode((1_u32..).zip(&self.0).map(|(ticks, magnitudes)| {
            let time = timebase.show_time(ProgrammeClock::time(f64::from(ticks) / TICKS_PER_SECOND as f64));
            let [vu, ppm, loudness] = magnitudes.map(|magnitude| number(amplitude_db(magnitude)));
            [source.to_string(), format!("{:.6}", time.seconds), vu, ppm, loudness]
        }))
    }
}
