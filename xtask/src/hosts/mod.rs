//! The bundles in hosts that others wrote, and the editor in a real window.

mod ardour;
mod ardour_stems;
mod ardour_window;
mod dawdreamer;
mod editor;
mod edits;
mod jack;
mod keys;
mod open_editor;
mod pedalboard;
pub mod python;
mod scaling;
pub mod stress;

use crate::build;
use anyhow::{Context, Result, ensure};

/// The EBU's real programme: -23.0 LUFS, with a range of 5 LU.
const PROGRAMME: &str = "ebu/seq-3341-7_seq-3342-5-16bit.flac";

type Test = fn() -> Result<()>;
const TESTS: [(&str, Test); 7] = [
    ("pedalboard", || pedalboard::test(build::release()?)),
    ("dawdreamer", || dawdreamer::test(build::release()?)),
    ("window", || editor::test(build::release()?)),
    ("stress", || stress::test(build::release()?)),
    ("ardour", || ardour::test(build::release()?).and_then(|()| ardour_stems::test(build::release()?))),
    ("ardour-window", || ardour_window::test(build::release()?)),
    ("jack", jack::test),
];

pub fn run(wanted: &[String]) -> Result<()> {
    let unknown = wanted.iter().find(|name| TESTS.iter().all(|(known, _)| known != name));
    ensure!(
        unknown.is_none(),
        "there is no host {unknown:?}; the hosts are {:?}",
        TESTS.map(|(name, _)| name)
    );
    for (name, test) in
        TESTS.into_iter().filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|wanted| wanted == name))
    {
        test().with_context(|| format!("test hosts::{name} failed"))?;
        println!("test hosts::{name} ... ok");
    }
    Ok(())
}
