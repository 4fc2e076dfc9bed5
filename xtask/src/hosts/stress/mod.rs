//! An audio thread and a main thread that make every call their format allows, at random and at once.
//!
//! The seed fixes each thread's calls, though not how the two interleave. The run is a process of its own,
//! so that an abort, a hang or a panic that the plugin caught can all be seen from outside.

mod audio_thread;
mod main_thread;
mod window_calls;

use crate::build::{self, Built};
use anyhow::{Context, Result, bail, ensure};
use loudline_rig::host::Format;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

const SECONDS_IN_CI: u64 = 15;

/// A run that is this late has hung.
const GRACE: Duration = Duration::from_secs(180);

struct Run {
    format: Format,
    length: Duration,
    seed: u64,
    library: PathBuf,
}

impl Run {
    fn parse(words: &[String]) -> Result<Self> {
        let [format, seconds, rest @ ..] = words else {
            bail!("give a format, a number of seconds, and perhaps a seed and a library")
        };
        Ok(Self {
            format: match format.as_str() {
                "clap" => Format::Clap,
                "vst3" => Format::Vst3,
                _ => bail!("the format must be clap or vst3"),
            },
            length: Duration::from_secs(seconds.parse().context("the seconds are not a whole number")?),
            seed: rest
                .first()
                .map_or(Ok(1), |seed| seed.parse())
                .context("the seed is not a whole number")?,
            library: match rest.get(1) {
                Some(library) => library.into(),
                None => build::release()?.clap(),
            },
        })
    }

    fn in_own_process(&self) -> Result<()> {
        let log = tempfile::NamedTempFile::new()?;
        let mut child = Command::new(std::env::current_exe()?)
            .args(["stress-here", &format!("{:?}", self.format).to_lowercase()])
            .args([self.length.as_secs(), self.seed].map(|number| number.to_string()))
            .arg(&self.library)
            .stderr(log.reopen()?)
            .spawn()?;
        let start = Instant::now();
        while child.try_wait()?.is_none() {
            if start.elapsed() > self.length + GRACE {
                eprintln!("It has hung.");
                child.kill()?;
            }
            std::thread::sleep(Duration::from_millis(100));
        }
        let (status, errors) = (child.wait()?, read_text(log.path())?);
        ensure!(
            status.success() && !errors.contains("panicked"),
            "{:?} with seed {}: {status}\n{errors}",
            self.format,
            self.seed
        );
        Ok(())
    }
}

fn read_text(path: &Path) -> Result<String> {
    Ok(String::from_utf8_lossy(&std::fs::read(path)?).into_owned())
}

pub fn test(built: &Built) -> Result<()> {
    for format in loudline_rig::host::FORMATS {
        Run { format, length: Duration::from_secs(SECONDS_IN_CI), seed: 1, library: built.clap() }
            .in_own_process()?;
    }
    Ok(())
}

pub fn run(words: &[String]) -> Result<()> {
    Run::parse(words)?.in_own_process()
}

pub fn run_here(words: &[String]) -> Result<()> {
    main_thread::run(&Run::parse(words)?)
}
