//! The flags. They are a promise: add, never rename or remove.

use clap::{Parser, ValueEnum};
use loudline_meter::Layout;
use loudline_meter::check::{ChannelList, FrameRate, LossyCodec, Place};
use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  loudline mix.wav                                 Measure a file
  loudline --spec ebu-r128 renders/                Check a folder against a delivery spec
  loudline --spec netflix --html report.html ep1.wav
  loudline --album --spec streaming *.flac         What each service will do to an album
  loudline --spec ebu-r128 --normalize out mix.wav A copy at the target
  loudline --timecode 25 --from 10:00:00:00 ep1.mov
  loudline --multi-mono mix.*.wav                  mix.L.wav, mix.R.wav, ... as one programme
  loudline --channels 1-6 --channels 7,8 film.mxf  The surround mix and the stereo one

Exit status:
  0  Every file was measured, and nothing failed
  1  A spec failed or could not be assessed, no gain satisfies it, or --strict met a warning
  2  Wrong usage, or an unreadable or damaged input";

const OPTIONS: &str = "Leaving EBU Mode";
const COPIES: &str = "Corrected copies";
const METERS: &str = "Other meters";

/// Measures loudness and true peak (ITU-R BS.1770, EBU R 128), and checks them against a delivery spec.
#[derive(Parser)]
#[command(name = "loudline", version, after_help = EXAMPLES, arg_required_else_help = true, max_term_width = 110)]
#[command(group = clap::ArgGroup::new("range").args(["from", "to"]).multiple(true))]
pub struct Arguments {
    /// Audio or video files, folders to search, or - for a pipe
    #[arg(value_name = "FILE|FOLDER|-", required_unless_present_any = ["files_from", "list_specs", "completions"])]
    pub inputs: Vec<PathBuf>,
    /// Also measure the paths in this file, one a line (- for a pipe)
    #[arg(long, value_name = "FILE")]
    pub files_from: Option<PathBuf>,
    /// Judge by a built-in spec, by your own, or with "streaming" by all the services; may be repeated
    #[arg(long, value_name = "NAME|FILE.toml")]
    pub spec: Vec<PathBuf>,
    /// Let warnings and broken advice fail
    #[arg(long)]
    pub strict: bool,
    /// Measure from here: seconds, m:ss, or with --timecode a timecode
    #[arg(long, value_name = "T")]
    pub from: Option<Place>,
    /// Measure up to here
    #[arg(long, value_name = "T")]
    pub to: Option<Place>,
    /// Show places as timecode: 23.976, 24, 25, 29.97, 29.97df, 30, 50, 59.94, 59.94df, or auto for the file's own
    #[arg(long, value_name = "FPS", value_parser = timecode_rate)]
    pub timecode: Option<TimecodeRate>,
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
    /// Write a table for a spreadsheet, with one row for each file
    #[arg(long, value_name = "FILE")]
    pub summary: Option<PathBuf>,
    /// Write the results as JUnit XML, for a build server
    #[arg(long, value_name = "FILE")]
    pub junit: Option<PathBuf>,
    /// Put a title, a client or an operator in the reports, as in client=Acme; may be repeated
    #[arg(long, value_name = "KEY=VALUE", value_parser = label)]
    pub label: Vec<[String; 2]>,
    /// Put each file's SHA-256 in the reports
    #[arg(long)]
    pub checksum: bool,
    /// Print only the files that did not pass cleanly; the report files still have them all
    #[arg(long)]
    pub only_problems: bool,
    /// Measure this audio track, from 1, or each of them
    #[arg(long, value_name = "N|all", value_parser = track_name, conflicts_with_all = ["channels", "multi_mono"])]
    pub track: Option<TrackName>,
    /// Measure these channels as one programme, such as 1-6 or 7,8, numbered on through all the tracks; may be repeated
    #[arg(long, value_name = "LIST")]
    pub channels: Vec<ChannelList>,
    /// Override the channel layout: a name such as 5.1-film, or a list such as L,C,R,Ls,Rs,LFE
    #[arg(long)]
    pub layout: Option<Layout>,
    /// Measure mono files as they play from two loudspeakers: 3 LU higher
    #[arg(long)]
    pub dual_mono: bool,
    /// Also measure dialogue loudness: an open estimate, not Dolby Dialogue Intelligence
    #[arg(long)]
    pub dialogue: bool,
    /// Take where the speech is from this stem, and its loudness from the mix; implies --dialogue. With --multi-mono, repeat it for each file
    #[arg(long, value_name = "FILE", conflicts_with = "album")]
    pub dialogue_stem: Vec<PathBuf>,
    /// Check that these stems add up to the one input, and measure each; may be repeated
    #[arg(long, value_name = "FILE", conflicts_with = "album")]
    pub stem: Vec<PathBuf>,
    /// Also measure the true peak after aac, mp3, opus and vorbis, or after those listed, each with an optional :kbps
    #[arg(long, value_name = "LIST", num_args = 0..=1, require_equals = true, value_delimiter = ',')]
    pub after_encoding: Option<Vec<LossyCodec>>,
    /// End with one entry for all the inputs together
    #[arg(long, conflicts_with_all = ["integration_window", "range_window", "lra_window", "lra_absolute_gate", "lra_relative_gate", "lra_low", "lra_high"])]
    pub album: bool,
    /// Join mono files named like mix.L.wav and mix.R.wav into one programme
    #[arg(long)]
    pub multi_mono: bool,
    /// Files to measure at a time; with fewer files, each gets several threads [default: one a processor]
    #[arg(long, short, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    /// Print a completion script
    #[arg(long, value_name = "SHELL")]
    pub completions: Option<clap_complete::Shell>,
    /// Print the samples, for `cargo xtask`. Any release may change it
    #[arg(long, hide = true)]
    pub internal_decode: bool,

    /// Write copies at the spec's target into this folder, by one gain, and judge them
    #[arg(long, alias = "normalise", value_name = "FOLDER", requires = "spec", help_heading = COPIES)]
    pub normalize: Option<PathBuf>,
    /// Keep each file's own format, tags, picture and other tracks
    #[arg(long, requires = "normalize", help_heading = COPIES)]
    pub keep_format: bool,
    /// Put the copies in folders like those of the originals
    #[arg(long, requires = "normalize", help_heading = COPIES)]
    pub keep_folders: bool,
    /// Change only what lies between --from and --to, and leave line-up and slate as they are
    #[arg(long, requires_all = ["normalize", "range"], help_heading = COPIES)]
    pub range_only: bool,
    /// Let a true-peak limiter take up to this many dB off the peaks [default: 3]
    #[arg(long, value_name = "DB", num_args = 0..=1, require_equals = true, default_missing_value = "3", requires = "normalize", help_heading = COPIES)]
    pub limit: Option<f64>,

    /// Run these meters too, or all of them
    #[arg(long, value_name = "LIST", num_args = 0..=1, require_equals = true, value_delimiter = ',', default_missing_value = "all", ignore_case = true, help_heading = METERS)]
    pub meters: Vec<MeterName>,
    /// Write the envelopes of the VU, PPM and loudness meters, 320 rows a second (ITU-R BS.2103)
    #[arg(long, value_name = "FILE", help_heading = METERS)]
    pub envelopes: Option<PathBuf>,
    /// The peak level of a sine that reads 0 VU [default: -18]
    #[arg(long, value_name = "DBFS", allow_negative_numbers = true, help_heading = METERS)]
    pub vu_line_up: Option<f64>,
    /// Added to the CBS meter [default: 0]
    #[arg(long, value_name = "DB", allow_negative_numbers = true, help_heading = METERS)]
    pub cbs_gain: Option<f64>,
    /// The period of the CBS peak average [default: 3]
    #[arg(long, value_name = "SECONDS", help_heading = METERS)]
    pub cbs_average: Option<f64>,

    /// The response of momentary loudness
    #[arg(long, value_enum, default_value_t, ignore_case = true, help_heading = OPTIONS)]
    pub ballistics: BallisticsName,
    /// Integrate with no gate (BS.1770-1)
    #[arg(long, help_heading = OPTIONS)]
    pub ungated: bool,
    /// Count the LFE, at +10 dB
    #[arg(long, help_heading = OPTIONS)]
    pub include_lfe: bool,
    /// Integrate only the last so many seconds
    #[arg(long, value_name = "SECONDS", help_heading = OPTIONS)]
    pub integration_window: Option<f64>,
    /// Take the loudness range of only the last so many seconds
    #[arg(long, value_name = "SECONDS", help_heading = OPTIONS)]
    pub range_window: Option<f64>,
    /// The window of each value in the loudness range [default: 3]
    #[arg(long, value_name = "SECONDS", help_heading = OPTIONS)]
    pub lra_window: Option<f64>,
    /// The loudness range's absolute gate [default: -70]
    #[arg(long, value_name = "LUFS", allow_negative_numbers = true, help_heading = OPTIONS)]
    pub lra_absolute_gate: Option<f64>,
    /// The loudness range's relative gate [default: -20]
    #[arg(long, value_name = "LU", allow_negative_numbers = true, help_heading = OPTIONS)]
    pub lra_relative_gate: Option<f64>,
    /// The loudness range's lower percentile [default: 10]
    #[arg(long, value_name = "PERCENT", help_heading = OPTIONS)]
    pub lra_low: Option<f64>,
    /// The loudness range's upper percentile [default: 95]
    #[arg(long, value_name = "PERCENT", help_heading = OPTIONS)]
    pub lra_high: Option<f64>,
}

fn label(text: &str) -> Result<[String; 2], &'static str> {
    let (name, value) = text
        .split_once('=')
        .filter(|(name, _)| !name.trim().is_empty())
        .ok_or("give a name and a value, as in client=Acme")?;
    Ok([name, value].map(|part| part.trim().to_owned()))
}

#[derive(Clone, Copy)]
pub enum TimecodeRate {
    Auto,
    Given(FrameRate),
}

fn timecode_rate(text: &str) -> Result<TimecodeRate, String> {
    if text.eq_ignore_ascii_case("auto") {
        return Ok(TimecodeRate::Auto);
    }
    text.parse().map(TimecodeRate::Given).map_err(|error| format!("{error}, or auto"))
}

#[derive(Clone, Copy)]
pub enum TrackName {
    All,
    Number(NonZeroUsize),
}

fn track_name(text: &str) -> Result<TrackName, &'static str> {
    if text.eq_ignore_ascii_case("all") {
        return Ok(TrackName::All);
    }
    text.parse().map(TrackName::Number).map_err(|_| "give a number from 1, or all")
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum MeterName {
    All,
    Vu,
    Ppm,
    Peak,
    Cbs,
    Channels,
    Comparison,
    Spectrum,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum BallisticsName {
    #[default]
    Ebu,
    Bs1771,
    Bs2103,
    None,
}

/// Joins `--meters vu,ppm` into one word, so that in `--meters mix.wav` the file stays a file.
pub fn with_meter_lists_joined(words: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let is_list = |word: &str| {
        word.split(',').all(|name| MeterName::from_str(name, true).is_ok()) && !Path::new(word).exists()
    };
    let mut joined: Vec<OsString> = Vec::new();
    for word in words {
        match joined.last_mut() {
            Some(flag) if flag == "--meters" && word.to_str().is_some_and(is_list) => {
                flag.extend(["=".as_ref(), word.as_os_str()])
            }
            _ => joined.push(word),
        }
    }
    joined
}
