//! Checks a file against a spec: `cargo run --example check_file -- ebu-r128 mix.wav`.

use loudline_meter::check::{Check, Outcome, Spec};
use std::error::Error;
use std::process::ExitCode;

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [spec, file] = &arguments[..] else { return Err("give a spec and a file".into()) };

    let report = Check::new().spec(Spec::find(spec)?).file(file)?;
    let verdict = report.verdict().ok_or("a spec gives a verdict")?;
    println!("{}", verdict.sentence());
    Ok(if verdict.outcome() > Outcome::NotAssessed { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
