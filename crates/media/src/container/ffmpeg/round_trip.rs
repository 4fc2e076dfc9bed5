//! Audio through one of ffmpeg's lossy encoders and back, by pipes alone, for its true peak afterwards.

use super::command::Programs;
use super::layouts;
use super::running::Running;
use crate::FileError;
use loudline_engine::dsp::front_end::usable;
use loudline_engine::meter::{Layout, Meter};
use std::io::{self, Read, Write};
use std::process::{ChildStdin, ChildStdout, Stdio};
use std::str::FromStr;
use std::thread::{self, JoinHandle};

/// Each codec's name, its encoder in ffmpeg, its usual bit rate for stereo in kb/s, and the most channels it holds.
const CODECS: [(&str, &str, u32, usize); 4] = [
    ("aac", "aac", 256, 8),
    ("mp3", "libmp3lame", 192, 2),
    ("opus", "libopus", 128, 255),
    ("vorbis", "libvorbis", 160, 255),
];

const KBPS: std::ops::RangeInclusive<u32> = 8..=2048;

/// A lossy codec and perhaps a bit rate, written as `aac` or `mp3:320`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LossyCodec {
    row: usize,
    kbps: Option<u32>,
}

impl FromStr for LossyCodec {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (name, kbps) = text.split_once(':').map_or((text, None), |(name, kbps)| (name, Some(kbps)));
        let row = CODECS.iter().position(|(known, ..)| known.eq_ignore_ascii_case(name.trim()));
        let row = row.ok_or("the codecs are aac, mp3, opus and vorbis")?;
        let parse = |kbps: &str| {
            let kbps =
                kbps.trim().trim_end_matches(['k', 'K']).parse().ok().filter(|kbps| KBPS.contains(kbps));
            kbps.ok_or(format!("a bit rate is from {} to {} kb/s, as in aac:256", KBPS.start(), KBPS.end()))
        };
        Ok(Self { row, kbps: kbps.map(parse).transpose()? })
    }
}

impl LossyCodec {
    /// Returns each codec, at its usual bit rate.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..CODECS.len()).map(|row| Self { row, kbps: None })
    }
}

/// Fails, naming what is missing, unless ffmpeg is there and has each codec's encoder.
pub fn check_encoders(programs: &Programs, codecs: &[LossyCodec]) -> Result<(), String> {
    require_encoders(programs, codecs.iter().map(|codec| [CODECS[codec.row].0, CODECS[codec.row].1]))
}

/// Each is the name of a codec, and that of its encoder.
pub fn require_encoders(
    programs: &Programs,
    wanted: impl IntoIterator<Item = [&'static str; 2]>,
) -> Result<(), String> {
    let listed = programs.ffmpeg().arg("-encoders").stdin(Stdio::null()).output();
    let listed = listed.map_err(|_| "encoding needs ffmpeg, which is not on the PATH")?.stdout;
    for [name, encoder] in wanted {
        if !String::from_utf8_lossy(&listed)
            .lines()
            .any(|line| line.split_whitespace().nth(1) == Some(encoder))
        {
            return Err(format!("this ffmpeg has no encoder {encoder}, which {name} needs"));
        }
    }
    Ok(())
}

fn start(programs: &Programs, arguments: &str, input: Stdio) -> io::Result<Running> {
    Running::start(programs.ffmpeg().args(["-loglevel", "error"]).args(arguments.split(' ')), input)
}

pub struct RoundTrip {
    pub codec: &'static str,
    pub kbps: u32,
    input: Option<ChildStdin>,
    programs: [Running; 2],
    meter: JoinHandle<io::Result<Meter>>,
    bytes: Vec<u8>,
    sent_s: f64,
    rate_hz: f64,
}

impl RoundTrip {
    /// Returns `None` if the codec cannot hold this many channels.
    pub fn start(
        programs: &Programs,
        codec: LossyCodec,
        rate_hz: u32,
        layout: Layout,
    ) -> Result<Option<Self>, FileError> {
        let channels = layout.channels().len();
        let (name, encoder, stereo_kbps, most_channels) = CODECS[codec.row];
        if channels > most_channels {
            return Ok(None);
        }
        let kbps = codec.kbps.unwrap_or(stereo_kbps * channels as u32 / 2);
        // Services encode at one of these two rates.
        let coded_hz = if rate_hz.is_multiple_of(11_025) && name != "opus" { 44_100 } else { 48_000 };
        // The layout that ffmpeg would guess, such as 2.1, may be one that the encoder refuses.
        let named = match layouts::with_channels(channels).next().filter(|_| channels <= 8) {
            Some(layout) => format!("-ch_layout {layout}"),
            None => format!("-guess_layout_max 0 -ac {channels}"),
        };
        let family = if name == "opus" && channels > 8 { " -mapping_family 255" } else { "" };
        let encode = format!(
            "-f f32le -ar {rate_hz} {named} -i pipe:0 -ar {coded_hz} -c:a {encoder} -b:a {kbps}k{family} -f matroska pipe:1"
        );
        let mut encoding = start(programs, &encode, Stdio::piped())?;
        let encoded = encoding.child.stdout.take().map_or(Stdio::null(), Stdio::from);
        let mut decoding = start(programs, "-f matroska -i pipe:0 -f f32le pipe:1", encoded)?;
        let (decoded, meter) = (decoding.child.stdout.take(), Meter::new(coded_hz, layout)?);
        Ok(Some(Self {
            codec: name,
            kbps,
            input: encoding.child.stdin.take(),
            programs: [encoding, decoding],
            meter: thread::Builder::new().spawn(move || measure(decoded, meter, channels))?,
            bytes: Vec::new(),
            sent_s: 0.0,
            rate_hz: rate_hz.into(),
        }))
    }

    /// If ffmpeg has stopped, the audio goes nowhere, and [`Self::true_peak_dbtp`] says why.
    pub fn send(&mut self, block: &[&[f32]]) {
        self.bytes.resize(4 * block.len() * block[0].len(), 0);
        for (number, channel) in block.iter().enumerate() {
            let places = self.bytes.as_chunks_mut().0.iter_mut().skip(number).step_by(block.len());
            places.zip(*channel).for_each(|(place, &sample)| *place = usable(sample).to_le_bytes());
        }
        self.sent_s += block[0].len() as f64 / self.rate_hz;
        self.input.take_if(|input| input.write_all(&self.bytes).is_err());
    }

    pub fn true_peak_dbtp(mut self) -> Result<Option<f64>, FileError> {
        /// An encoder's delay and padding change the length by less than this.
        const SLACK_S: f64 = 0.2;
        let failed = |cause: String| {
            FileError::Ffmpeg(format!(
                "ffmpeg cannot encode it as {} at {} kb/s: {cause}",
                self.codec, self.kbps
            ))
        };
        self.input = None;
        if self.sent_s == 0.0 {
            return Ok(None);
        }
        self.programs.iter_mut().try_for_each(Running::finish).map_err(failed)?;
        let readings = self
            .meter
            .join()
            .map_err(|_| FileError::Internal("measuring the encoded audio".to_owned()))??
            .readings();
        if readings.duration_s + SLACK_S < self.sent_s {
            return Err(failed(format!("only {:.1} s came back", readings.duration_s)));
        }
        Ok(readings.true_peak_dbtp)
    }
}

fn measure(decoded: Option<ChildStdout>, mut meter: Meter, channels: usize) -> io::Result<Meter> {
    const FRAMES_AT_A_TIME: usize = 4096;
    let mut decoded = decoded.ok_or(io::ErrorKind::BrokenPipe)?;
    let mut bytes = Vec::new();
    while (&mut decoded).take((4 * channels * FRAMES_AT_A_TIME) as u64).read_to_end(&mut bytes)? > 0 {
        let samples: Vec<f32> = bytes.as_chunks().0.iter().copied().map(f32::from_le_bytes).collect();
        meter.process_interleaved(&samples).map_err(io::Error::other)?;
        bytes.clear();
    }
    Ok(meter)
}
