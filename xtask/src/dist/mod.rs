//! The archives that are handed out.

mod contents;
mod macos;
mod native;
mod proof;
pub mod windows;

pub use proof::test;

use crate::cross::{Cross, WINDOWS};
use anyhow::{Result, bail};
use std::path::PathBuf;

pub fn run(flags: &[String]) -> Result<PathBuf> {
    match flags.join("=").as_str() {
        "" => native::archive(),
        flag if flag.strip_prefix("--target=") == Some(WINDOWS) => {
            windows::archive(&Cross::new(WINDOWS, &[windows::ZIP])?, windows::Profile::Release)
        }
        _ => bail!("give no flags for this system, or --target {WINDOWS}"),
    }
}
