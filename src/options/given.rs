//! The options as they were given. Their comments are the command's help, and their names are a promise.

use crate::Layout;
use crate::check::{ChannelList, FrameRate, LossyCodec, Place};
use crate::delivery::typed;
use clap::{Args, ValueEnum};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::str::FromStr;

const OPTIONS: &str = "Leaving EBU Mode";
const METERS: &str = "Other meters";

#[derive(Args, Default)]
pub struct CheckOptions {
    /// Judge by a built-in spec, by your own, or with "streaming" by all the services; may be repeated
    #[arg(long, value_name = "NAME|FILE.toml")]
    pub spec: Vec<PathBuf>,
    /// Judge by this loudness, within 0.5 LU; beside --spec it replaces the spec's target
    #[arg(long, value_name = "LUFS", value_parser = number, allow_hyphen_values = true)]
    pub target: Option<f64>,
    /// Judge by this ceiling; beside --spec it replaces the spec's
    #[arg(long, value_name = "DBTP", value_parser = number, allow_hyphen_values = true)]
    pub true_peak: Option<f64>,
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
    #[arg(long, value_name = "FPS")]
    pub timecode: Option<TimecodeRate>,
    /// Put a title, a client or an operator in the reports, as in client=Acme; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    pub label: Vec<Label>,
    /// Put each file's SHA-256 in the reports
    #[arg(long)]
    pub checksum: bool,
    /// Measure this audio track, from 1, or each of them
    #[arg(long, value_name = "N|all", conflicts_with_all = ["channels", "multi_mono"])]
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
    /// Join mono files named like mix.L.wav and mix.R.wav into one programme
    #[arg(long)]
    pub multi_mono: bool,

    /// Run these meters too, or all of them
    #[arg(long, value_name = "LIST", num_args = 0..=1, require_equals = true, value_delimiter = ',', default_missing_value = "all", ignore_case = true, help_heading = METERS)]
    pub meters: Vec<MeterName>,
    /// The peak level of a sine that reads 0 VU [default: -18]
    #[arg(long, value_name = "DBFS", value_parser = number, allow_hyphen_values = true, help_heading = METERS)]
    pub vu_line_up: Option<f64>,
    /// Added to the CBS meter [default: 0]
    #[arg(long, value_name = "DB", value_parser = number, allow_hyphen_values = true, help_heading = METERS)]
    pub cbs_gain: Option<f64>,
    /// The period of the CBS peak average [default: 3]
    #[arg(long, value_name = "SECONDS", value_parser = number, help_heading = METERS)]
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
    #[arg(long, value_name = "SECONDS", value_parser = number, help_heading = OPTIONS)]
    pub integration_window: Option<f64>,
    /// Take the loudness range of only the last so many seconds
    #[arg(long, value_name = "SECONDS", value_parser = number, help_heading = OPTIONS)]
    pub range_window: Option<f64>,
    /// The window of each value in the loudness range [default: 3]
    #[arg(long, value_name = "SECONDS", value_parser = number, help_heading = OPTIONS)]
    pub lra_window: Option<f64>,
    /// The loudness range's absolute gate [default: -70]
    #[arg(long, value_name = "LUFS", value_parser = number, allow_hyphen_values = true, help_heading = OPTIONS)]
    pub lra_absolute_gate: Option<f64>,
    /// The loudness range's relative gate [default: -20]
    #[arg(long, value_name = "LU", value_parser = number, allow_hyphen_values = true, help_heading = OPTIONS)]
    pub lra_relative_gate: Option<f64>,
    /// The loudness range's lower percentile [default: 10]
    #[arg(long, value_name = "PERCENT", value_parser = number, help_heading = OPTIONS)]
    pub lra_low: Option<f64>,
    /// The loudness range's upper percentile [default: 95]
    #[arg(long, value_name = "PERCENT", value_parser = number, help_heading = OPTIONS)]
    pub lra_high: Option<f64>,
}

/// Reads a number as people type or paste it.
pub fn number(text: &str) -> Result<f64, &'static str> {
    typed::number(text).ok_or("give a number, such as -16 or 1.5")
}

#[derive(Clone)]
pub struct Label(pub [String; 2]);

impl FromStr for Label {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (name, value) = text
            .split_once('=')
            .filter(|(name, _)| !name.trim().is_empty())
            .ok_or("give a name and a value, as in client=Acme")?;
        Ok(Self([name, value].map(|part| part.trim().to_owned())))
    }
}

#[derive(Clone, Copy)]
pub enum TimecodeRate {
    Auto,
    Given(FrameRate),
}

impl FromStr for TimecodeRate {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text.eq_ignore_ascii_case("auto") {
            return Ok(Self::Auto);
        }
        text.parse().map(Self::Given).map_err(|error| format!("{error}, or auto"))
    }
}

#[derive(Clone, Copy)]
pub enum TrackName {
    All,
    Number(NonZeroUsize),
}

impl FromStr for TrackName {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text.eq_ignore_ascii_case("all") {
            return Ok(Self::All);
        }
        text.parse().map(Self::Number).map_err(|_| "give a number from 1, or all")
    }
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
