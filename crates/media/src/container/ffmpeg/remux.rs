//! Has ffmpeg write a file again, with new samples in some audio tracks and all else copied.

use super::command::{Input, Location, Programs};
use super::likeness;
use super::probe::{Probe, number, text};
use super::running::Running;
use crate::{FileError, Programme};
use serde_json::Value;
use std::ffi::OsString;
use std::io;
use std::path::Path;
use std::process::Stdio;

const MP3_KBPS: [u32; 18] = [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160, 192, 224, 256, 320];

/// How a container keeps its tags.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Family {
    /// They lie before and after a bare stream of frames.
    Bare,
    Mp4,
    Ogg,
    /// ffmpeg carries them over.
    Other,
}

/// What an encoder must be told, and only measuring the original can show.
#[derive(Clone, Copy)]
pub struct EncoderFigures {
    pub mean_kbps: Option<f64>,
    /// The loudness that the copy is to have, which AC-3 states.
    pub lufs: Option<f64>,
}

pub struct Remux {
    pub family: Family,
    pub takes_floats: bool,
    input: Input,
    probe: Probe,
    is_stale: fn(&[u8]) -> bool,
    pipe_options: Vec<String>,
    output_options: Vec<String>,
}

fn words(line: &str) -> impl Iterator<Item = String> {
    line.split_whitespace().map(str::to_owned)
}

fn input_and_probe(path: &Path, programs: &Programs) -> Result<(Input, Probe), String> {
    let input = Input {
        location: Location::File(path.to_owned()).into(),
        is_recognised: true,
        programs: programs.clone(),
    };
    let probe = Probe::of(&input, &FileError::Ffmpeg("ffprobe cannot read it".to_owned()))
        .map_err(|error| error.to_string())?;
    Ok((input, probe))
}

fn muxer(probe: &Probe, path: &Path, codec: &str) -> Result<(Family, &'static str), String> {
    let brand = text(&probe.format()["tags"]["major_brand"]).trim();
    Ok(match probe.format_name().split(',').next().unwrap_or_default() {
        "mov" if matches!(brand, "qt" | "") => (Family::Mp4, "mov"),
        "mov" if matches!(brand, "M4A" | "M4B") => (Family::Mp4, "ipod"),
        "mov" => (Family::Mp4, "mp4"),
        "mp3" if codec == "mp2" => (Family::Bare, "mp2"),
        "mp3" => (Family::Bare, "mp3 -id3v2_version 0"),
        "aac" => (Family::Bare, "adts"),
        "ac3" => (Family::Bare, "ac3"),
        "ogg" if probe.streams().iter().filter(|stream| !likeness::is_cover(stream)).count() == 1 => {
            (Family::Ogg, "ogg")
        }
        "matroska" if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("webm")) => {
            (Family::Other, "webm")
        }
        "matroska" => (Family::Other, "matroska"),
        "caf" => (Family::Other, "caf"),
        "mxf" => {
            return Err(
                "an MXF that is written again loses its identifiers and descriptive metadata".to_owned()
            );
        }
        other => {
            return Err(format!("Loudline cannot write all that this {} file holds", other.to_uppercase()));
        }
    })
}

/// Returns the options that encode output stream `number_out` as `stream` was.
fn encoder(
    stream: &Value,
    number_out: usize,
    EncoderFigures { mean_kbps, lufs }: EncoderFigures,
) -> Result<String, String> {
    let (codec, profile) = (text(&stream["codec_name"]), text(&stream["profile"]));
    let name = match codec {
        "mp3" => "libmp3lame",
        "vorbis" => "libvorbis",
        "opus" => "libopus",
        "aac" if profile != "LC" => return Err(format!("ffmpeg has no encoder for {profile}")),
        "aac" | "ac3" | "mp2" => codec,
        "alac" | "flac" => {
            return Ok(format!(
                "-c:{number_out} {codec} -sample_fmt:{number_out} {}",
                text(&stream["sample_fmt"])
            ));
        }
        _ if codec.starts_with("pcm_") => return Ok(format!("-c:{number_out} {codec}")),
        _ => {
            return Err(format!(
                "{} cannot be encoded again with all that it may hold",
                codec.to_uppercase()
            ));
        }
    };
    let kbps = number(&stream["bit_rate"]).map(|rate| rate / 1e3).filter(|&kbps| kbps > 0.0).or(mean_kbps);
    let kbps = kbps.ok_or("its bit rate is not known")?.round() as u32;
    let more = match (codec, lufs) {
        ("mp3", _) if !MP3_KBPS.contains(&kbps) => "-abr 1".to_owned(),
        ("ac3", Some(lufs)) => format!("-dialnorm:{number_out} {}", lufs.round().clamp(-31.0, -1.0)),
        _ => String::new(),
    };
    Ok(format!("-c:{number_out} {name} -b:{number_out} {kbps}k {more}"))
}

/// Returns the filter that takes a stream's channels from the pipe, from `first` on, under their old labels.
fn picker(stream: &Value, first: usize, count: usize) -> String {
    let stated = text(&stream["channel_layout"]);
    let layout = match stated.split_once(" channels (") {
        Some((_, labels)) => labels.trim_end_matches(')').to_owned(),
        None if matches!(stated, "" | "unknown") || stated.contains(' ') => format!("{count}C"),
        None => stated.to_owned(),
    };
    format!(
        "[1:a]pan={layout}{}",
        String::from_iter((0..count).map(|channel| format!("|c{channel}=c{}", first + channel)))
    )
}

fn stale_names(part: &Value, is_stale: fn(&[u8]) -> bool) -> impl Iterator<Item = &String> {
    part["tags"]
        .as_object()
        .into_iter()
        .flatten()
        .map(|(name, _)| name)
        .filter(move |name| is_stale(name.as_bytes()))
}

impl Remux {
    /// The error says why the file cannot be kept whole.
    pub fn plan(
        path: &Path,
        programs: &Programs,
        programme: &Programme,
        figures: EncoderFigures,
        is_stale: fn(&[u8]) -> bool,
    ) -> Result<Self, String> {
        if !programs.are_installed() {
            return Err("that needs ffmpeg and ffprobe, which are not on the PATH".to_owned());
        }
        let (input, probe) = input_and_probe(path, programs)?;
        let encoding = programme.encoding();
        let (family, muxer) = muxer(&probe, path, &encoding.codec)?;
        // Covers, and a movie's timecode and chapter tracks, are written again from the tags.
        let is_rewritten = |stream: &Value| {
            let is_track_of_tags = stream["codec_type"] == "data"
                && matches!(text(&stream["codec_tag_string"]), "tmcd" | "text");
            is_track_of_tags || (family != Family::Other && likeness::is_cover(stream))
        };
        let mut options =
            Vec::from_iter(words("-loglevel error -nostats -y -c copy -strict -2 -max_interleave_delta 0"));
        let (mut filters, mut track, mut channels, mut takes_floats) = (Vec::new(), 0, 0, false);
        for (number_out, stream) in probe.streams().iter().filter(|stream| !is_rewritten(stream)).enumerate()
        {
            let (index, is_audio) = (&stream["index"], stream["codec_type"] == "audio");
            track += usize::from(is_audio);
            if is_audio && programme.origin.tracks.contains(&track) {
                let count = number(&stream["channels"]).unwrap_or(0.0) as usize;
                filters.push(format!("{}[a{index}]", picker(stream, channels, count)));
                channels += count;
                takes_floats |= text(&stream["codec_name"]).starts_with("pcm_f");
                let encoder = encoder(stream, number_out, figures)?;
                options.extend(words(&format!(
                    "-map [a{index}] {encoder} -disposition:{number_out} {}",
                    likeness::disposition(stream)
                )));
            } else {
                options.extend(words(&format!("-map 0:{index}")));
            }
            let tags = if family == Family::Ogg { "2:g".to_owned() } else { format!("0:s:{index}") };
            options.extend(words(&format!("-map_metadata:s:{number_out} {tags}")));
            if is_audio && programme.origin.tracks.contains(&track) {
                options.extend(
                    stale_names(stream, is_stale)
                        .flat_map(|name| [format!("-metadata:s:{number_out}"), format!("{name}=")]),
                );
            }
        }
        if channels != programme.origin.channels.len() || !programme.origin.channels.is_sorted() {
            return Err("only whole tracks can be turned, with their channels in order".to_owned());
        }
        options.extend(words(match family {
            Family::Bare | Family::Ogg => "-map_metadata:g -1 -map_chapters -1",
            Family::Mp4 => "-map_metadata:g 0:g -map_chapters 0 -copyts",
            Family::Other => "-map_metadata:g 0:g -map_chapters 0",
        }));
        if family == Family::Mp4 && probe.streams().iter().any(|stream| stream["codec_tag_string"] == "tmcd")
        {
            options.extend(words("-write_tmcd 1"));
        }
        options.extend(
            stale_names(probe.format(), is_stale)
                .flat_map(|name| ["-metadata".to_owned(), format!("{name}=")]),
        );
        options.extend(words(&format!("-filter_complex {} -f {muxer}", filters.join(";"))));
        let pipe_options =
            words(&format!("-guess_layout_max 0 -ar {} -ac {channels} -i pipe:0", programme.rate_hz))
                .collect();
        Ok(Self { family, takes_floats, input, probe, is_stale, pipe_options, output_options: options })
    }

    /// It then waits for samples of 32 bits. Only Ogg takes its tags from the file of `comments`.
    pub fn start(&self, are_integers: bool, comments: &Path, output: &Path) -> io::Result<Running> {
        let url = |path: &Path| {
            std::path::absolute(path).map(|path| OsString::from_iter(["file:".as_ref(), path.as_os_str()]))
        };
        let mut command = self.input.command("ffmpeg", &["-guess_layout_max", "0"])?;
        command.args(["-f", if are_integers { "s32le" } else { "f32le" }]).args(&self.pipe_options);
        if self.family == Family::Ogg {
            command.args(["-f", "ffmetadata", "-i"]).arg(url(comments)?);
        }
        Running::start(command.args(&self.output_options).arg(url(output)?), Stdio::piped())
    }

    /// The error says what the copy has lost.
    pub fn compare_with(&self, copy: &Path) -> Result<(), String> {
        let (_, of_copy) = input_and_probe(copy, &self.input.programs)?;
        likeness::loss(&self.probe, &of_copy, self.is_stale)
            .map_or(Ok(()), |lost| Err(format!("ffmpeg would lose {lost}")))
    }
}
