//! Judges 16-bit samples that a program has made, and prints the history and the JSON report.

use loudline_meter::Layout;
use loudline_meter::check::{Check, Error, Spec, text};

const RATE_HZ: u32 = 48_000;

fn main() -> Result<(), Error> {
    let spec = Spec::from_toml("target_lufs = -23\ntolerance_lu = 0.5")?;
    let mut feed = Check::new().spec(spec).samples(RATE_HZ, Layout::STEREO)?;
    for frame in 0..5 * RATE_HZ {
        let phase = std::f64::consts::TAU * 997.0 * f64::from(frame) / f64::from(RATE_HZ);
        let sample = (2320.0 * phase.sin()).round() as i16;
        feed.process_interleaved(&[sample, sample])?;
    }
    let report = feed.finish("a tone");
    for moment in report.history().skip(9).step_by(10) {
        println!("{}  {} LUFS", text::time(moment.time_s), text::level(moment.momentary_lufs));
    }
    print!("{}", report.json());
    Ok(())
}
