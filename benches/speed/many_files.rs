//! Whether the command's time stays in proportion to the number of files.

use crate::{RATE_HZ, race, song, timed};
use loudline_rig::{signal, wav};
use std::process::{Command, Stdio};

const REPORTS: &str = "--spec ebu-r128 --json --csv a.csv --summary s.csv --junit j.xml --html a.html";

pub fn run() {
    let folder = tempfile::tempdir().unwrap();
    let second =
        wav::integers(&signal::part(&song(), 10 * RATE_HZ as usize..11 * RATE_HZ as usize)[..1].to_vec(), 2);
    let file =
        wav::riff(&[wav::chunk(b"fmt ", &wav::format(1, 1, RATE_HZ, 16)), wav::chunk(b"data", &second)]);
    for count in [2_000, 20_000] {
        let files = folder.path().join(count.to_string());
        std::fs::create_dir(&files).unwrap();
        let path = |number: usize| files.join(format!("sound {}.{}.wav", number / 2, ["L", "R"][number % 2]));
        for number in 0..count {
            // Links spare the disk, but a file can have only so many.
            match number % 500 {
                0 => std::fs::write(path(number), &file).unwrap(),
                place => std::fs::hard_link(path(number - place), path(number)).unwrap(),
            }
        }
    }
    let time = |arguments: &str, files: &str| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_loudline"));
        command
            .current_dir(&folder)
            .args(arguments.split(' '))
            .arg(files)
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        // The sound fails the spec, and that is all that may go wrong.
        timed(|| assert_eq!(command.status().unwrap().code(), Some(1)))
    };
    for (name, flags) in
        [("Every report", REPORTS.to_owned()), ("With --multi-mono", format!("{REPORTS} --multi-mono"))]
    {
        let [few, many] = race(2, [&mut || time(&flags, "2000"), &mut || time(&flags, "20000")]);
        println!(
            "{name:<28} 20,000 files take {:.1}x the time of 2,000 ({many:.1} s against {few:.2} s)",
            many / few
        );
    }
}
