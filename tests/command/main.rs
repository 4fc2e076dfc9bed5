//! The `loudline` command, as a script would use it.

mod advice;
mod after_encoding;
mod audiobooks;
mod batches;
mod caps;
mod clocks;
mod copies;
mod corpus;
mod deliverables;
mod delivery;
mod dialogue_stem;
mod differential;
mod encoded;
mod faults;
mod foreign;
mod formats;
mod given_levels;
mod hard_files;
mod kept_formats;
mod kept_tags;
mod layouts;
mod manual;
mod meters;
mod mixes;
mod oddities;
mod places;
mod podcasts;
mod proofs;
mod recordings;
mod reports;
mod reruns;
mod signal_checks;
mod stems;
mod table;
mod tracks;
mod unattended;
mod unproven;
mod verdicts;
mod wav;
#[cfg(windows)]
mod windows;

use loudline_rig::signal::{self, Audio};
use serde_json::Value;
use std::ffi::OsStr;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// The tone that reads -23 LUFS.
fn tone() -> Audio {
    signal::tone(&[(-23.0, 5.0)])
}

/// Sends Ctrl-C's signal. True if that is what ended it.
#[cfg(unix)]
fn interrupt(mut child: std::process::Child) -> bool {
    // SAFETY: the call touches no memory, and the child keeps its number until it is waited for.
    unsafe { libc::kill(child.id().cast_signed(), libc::SIGINT) };
    std::os::unix::process::ExitStatusExt::signal(&child.wait().unwrap()) == Some(libc::SIGINT)
}

struct Folder(tempfile::TempDir);

struct Run {
    code: i32,
    out: String,
    err: String,
}

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> &Self {
        std::fs::create_dir_all(self.path(&name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
        self
    }

    fn wav(&self, name: impl AsRef<Path>, audio: &Audio) -> &Self {
        self.write(name, loudline_rig::wav::float_file(audio, 48_000))
    }

    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    fn command(&self) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_loudline"));
        command
            .current_dir(self.0.path())
            .env("COLUMNS", "1000")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    /// In a shell's background job Ctrl-C is ignored, and the command would inherit that.
    #[cfg(unix)]
    fn interruptible_command(&self) -> Command {
        let mut command = self.command();
        // SAFETY: `signal` may be called between fork and exec.
        unsafe {
            std::os::unix::process::CommandExt::pre_exec(&mut command, || {
                libc::signal(libc::SIGINT, libc::SIG_DFL);
                Ok(())
            });
        }
        command
    }

    fn pipe(&self, arguments: impl IntoIterator<Item: AsRef<OsStr>>, input: &[u8]) -> Run {
        Run::of(self.command().args(arguments), input)
    }

    fn run_without_ffmpeg(&self, arguments: &str) -> Run {
        Run::of(self.command().env("PATH", self.path("empty")).args(arguments.split_whitespace()), &[])
    }

    /// Runs another program here, and gives what it printed.
    #[track_caller]
    fn tool(&self, line: &str) -> Vec<u8> {
        let mut words = line.split_whitespace();
        let program = words.next().unwrap();
        let output = Command::new(program).current_dir(self.path("")).args(words).output().expect(program);
        assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
        output.stdout
    }

    /// Encodes `in.wav`, and gives the output's name, which is the last word.
    #[track_caller]
    fn ffmpeg<'a>(&self, arguments: &'a str) -> &'a str {
        self.tool(&format!("ffmpeg -y -v error -f wav -i in.wav {arguments}"));
        arguments.split_whitespace().last().unwrap()
    }

    /// Judges by a spec that only a doubt can stop.
    fn judged(&self, arguments: &str) -> Value {
        self.write("any.toml", "max_true_peak_dbtp = 20").json(&format!("--spec any.toml {arguments}"))
    }

    fn run(&self, arguments: &str) -> Run {
        self.pipe(arguments.split_whitespace(), &[])
    }

    fn json(&self, arguments: &str) -> Value {
        self.run(&format!("--json {arguments}")).only()
    }
}

impl Run {
    fn of(command: &mut Command, input: &[u8]) -> Self {
        let mut child = command.spawn().unwrap();
        // A refusal may come before all the input has been taken.
        child.stdin.take().unwrap().write_all(input).unwrap_or_default();
        let output = child.wait_with_output().unwrap();
        Self {
            code: output.status.code().unwrap(),
            out: String::from_utf8(output.stdout).unwrap(),
            err: String::from_utf8(output.stderr).unwrap(),
        }
    }

    fn reports(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    #[track_caller]
    fn only(&self) -> Value {
        assert_eq!(self.reports().len(), 1, "{}{}", self.out, self.err);
        self.reports().remove(0)
    }

    #[track_caller]
    fn assert_refused(&self, words: &str) {
        assert!(
            self.code == 2 && self.err.contains(words),
            "exit {} without {words:?}: {}{}",
            self.code,
            self.out,
            self.err
        );
    }
}

fn holds(bytes: &[u8], part: &[u8]) -> bool {
    bytes.windows(part.len()).any(|window| window == part)
}

fn measure(bytes: &[u8]) -> Run {
    Folder::new().write("a.wav", bytes).run("--json a.wav")
}

#[track_caller]
fn assert_is_tone(report: &Value, tolerance_lu: f64) {
    loudline_rig::assert_reads(report, &[("integrated_lufs", -23.0), ("frames", 240_000.0)], tolerance_lu);
}

#[track_caller]
fn assert_warns(report: &Value, words: &str) {
    assert!(report["warnings"].to_string().contains(words), "no {words:?} in {report}");
}

/// Returns where the last `needle` begins in `bytes`.
fn last(bytes: &[u8], needle: &[u8]) -> usize {
    bytes.windows(needle.len()).rposition(|window| window == needle).unwrap()
}

fn holding(audio: &Audio) -> Folder {
    let folder = Folder::new();
    folder.wav("in.wav", audio);
    folder
}

/// Two seconds of 997 Hz in each channel, at these levels in dBFS.
fn tones(levels_dbfs: &[f64]) -> Audio {
    levels_dbfs.iter().map(|&dbfs| signal::faded(signal::steps(48_000, 997.0, &[(dbfs, 2.0)]), 48)).collect()
}

/// What BS.1770 makes of [`tones`].
fn tones_lufs(levels_dbfs: &[f64], weights: &[f64]) -> f64 {
    let powers =
        levels_dbfs.iter().zip(weights).map(|(dbfs, weight)| weight * 10_f64.powf(dbfs / 10.0) / 2.0);
    10.0 * powers.sum::<f64>().log10()
}

#[track_caller]
fn assert_passes_at(report: &Value, lufs: f64) {
    assert_eq!(report["verdict"]["result"], "pass", "{report}");
    loudline_rig::assert_reads(report, &[("integrated_lufs", lufs)], 0.05);
}

#[track_caller]
fn assert_withheld(report: &Value, words: &str) {
    assert_eq!(report["verdict"]["result"], "not_assessed", "{report}");
    assert!(report.to_string().contains(words), "no {words:?} in {report}");
}
