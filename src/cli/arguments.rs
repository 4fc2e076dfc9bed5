//! The flags. They are a promise: add, never rename or remove.

use clap::Parser;
use loudline_meter::options::{COPIES, CheckOptions, CopyingOptions};
use std::num::NonZeroUsize;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  loudline mix.wav                                 Measure a file
  loudline --spec ebu-r128 renders/                Check a folder against a delivery spec
  loudline --spec netflix --html report.html ep1.wav
  loudline --album --spec streaming *.flac         What each service will do to an album
  loudline --timecode 25 --from 10:00:00:00 ep1.mov
  loudline --multi-mono mix.*.wav                  mix.L.wav, mix.R.wav, ... as one programme
  loudline --channels 1-6 --channels 7,8 film.mxf  The surround mix and the stereo one

Corrected copies, in the folder \"out\":
  loudline --spec ebu-r128 --normalize out --keep-format ep1.mov                A programme
  loudline --spec apple-podcasts --normalize out --format mp3 --limit=6 ep.wav  A podcast
  loudline --spec acx --normalize out --format mp3 --limit=6 book/              An audiobook
  loudline --target -14 --true-peak -1 --album --normalize out --format flac --limit album/
  loudline --target -23 --true-peak -1 --normalize out --keep-folders sounds/   A game's sounds

Exit status:
  0  Every file was measured, and nothing failed
  1  A spec failed or could not be assessed, no gain satisfies it, or --strict met a warning
  2  Wrong usage, or an unreadable or damaged input";

/// Measures loudness and true peak (ITU-R BS.1770, EBU R 128), and checks them against a delivery spec.
#[derive(Parser)]
#[command(name = "loudline", version, after_help = EXAMPLES, arg_required_else_help = true, max_term_width = 110)]
#[command(group = clap::ArgGroup::new("range").args(["from", "to"]).multiple(true))]
#[command(group = clap::ArgGroup::new("limits").args(["spec", "target", "true_peak"]).multiple(true))]
pub struct Arguments {
    /// Audio or video files, folders to search, or - for a pipe
    #[arg(value_name = "FILE|FOLDER|-", required_unless_present_any = ["files_from", "list_specs", "completions"])]
    pub inputs: Vec<PathBuf>,
    /// Also measure the paths in this file, one a line (- for a pipe)
    #[arg(long, value_name = "FILE")]
    pub files_from: Option<PathBuf>,
    #[command(flatten)]
    pub options: CheckOptions,
    /// List the built-in specs, with --json for a script
    #[arg(long)]
    pub list_specs: bool,
    /// Print one JSON object a line in place of the table
    #[arg(long)]
    pub json: bool,
    /// Write a report page
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    /// Write loudness and true peak for every 100 ms
    #[arg(long, value_name = "FILE")]
    pub csv: Option<PathBuf>,
    /// Write the envelopes of the VU, PPM and loudness meters, 320 rows a second (ITU-R BS.2103)
    #[arg(long, value_name = "FILE")]
    pub envelopes: Option<PathBuf>,
    /// Write a table for a spreadsheet, with one row for each file
    #[arg(long, value_name = "FILE")]
    pub summary: Option<PathBuf>,
    /// Write the results as JUnit XML, for a build server
    #[arg(long, value_name = "FILE")]
    pub junit: Option<PathBuf>,
    /// Print only the files that did not pass cleanly; the report files still have them all
    #[arg(long)]
    pub only_problems: bool,
    /// End with one entry for all the inputs together
    #[arg(long, conflicts_with_all = ["integration_window", "range_window", "lra_window", "lra_absolute_gate", "lra_relative_gate", "lra_low", "lra_high"])]
    pub album: bool,
    /// Files to measure at a time; with fewer files, each gets several threads [default: one a processor, and at most eight]
    #[arg(long, short, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    /// Print a completion script
    #[arg(long, value_name = "SHELL")]
    pub completions: Option<clap_complete::Shell>,
    /// Print the samples, for `cargo xtask`. Any release may change it
    #[arg(long, hide = true)]
    pub internal_decode: bool,

    /// Write copies at the target into this folder, by one gain, and judge them
    #[arg(long, value_name = "FOLDER", requires = "limits", help_heading = COPIES)]
    pub normalize: Option<PathBuf>,
    /// Put the copies in folders like those of the originals
    #[arg(long, requires = "normalize", help_heading = COPIES)]
    pub keep_folders: bool,
    #[command(flatten)]
    pub copying: CopyingOptions,
}
