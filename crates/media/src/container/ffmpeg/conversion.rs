//! ffmpeg's part in a copy of another format: it resamples and encodes a WAV, and carries the original's tags over.

use super::command::{Input, Location, Programs};
use super::encoder::EncoderError;
use super::probe::Probe;
use super::running::Running;
use crate::FileError;
use std::ffi::OsString;
use std::io;
use std::path::Path;
use std::process::{Command, Stdio};

/// These tags describe the original's container and encoding.
const OF_THE_ORIGINAL: [&str; 6] =
    ["compatible_brands", "encoder", "itunsmpb", "major_brand", "minor_version", "tlen"];

/// Where a copy's tags come from.
pub struct Tags<'a> {
    pub original: &'a Path,
    pub with_cover: bool,
    pub is_left_out: fn(&[u8]) -> bool,
}

fn url(path: &Path) -> io::Result<OsString> {
    Ok(OsString::from_iter(["file:".as_ref(), std::path::absolute(path)?.as_os_str()]))
}

/// ffmpeg can end with success on a file that it could not finish, which the proof of the sound then finds too short.
fn run(mut command: Command, output: &Path) -> Result<(), EncoderError> {
    command
        .args(["-nostdin", "-loglevel", "error", "-xerror", "-y"])
        .arg(url(output).map_err(EncoderError::Disk)?);
    let failed =
        |said| EncoderError::Ffmpeg(FileError::Ffmpeg(format!("ffmpeg could not write the copy ({said})")));
    let mut running =
        Running::start(&mut command, Stdio::null()).map_err(|error| failed(error.to_string()))?;
    running.finish().map_err(failed)
}

/// Writes a WAV of floats.
pub fn resample(programs: &Programs, wav: &Path, rate_hz: u32, output: &Path) -> Result<(), EncoderError> {
    let mut command = programs.ffmpeg();
    command.args(["-guess_layout_max", "0", "-f", "wav", "-i"]).arg(url(wav).map_err(EncoderError::Disk)?);
    let filter = format!("aresample={rate_hz}:filter_size=256:internal_sample_fmt=dblp");
    command.args(["-af", &filter, "-c:a", "pcm_f32le", "-rf64", "auto", "-f", "wav"]);
    run(command, output)
}

pub fn encode(
    programs: &Programs,
    wav: &Path,
    tags: Tags,
    options: &str,
    output: &Path,
) -> Result<(), EncoderError> {
    let location = Location::File(tags.original.to_owned()).into();
    let input = Input { location, is_recognised: true, programs: programs.clone() };
    let probe = Probe::of(&input, &FileError::Ffmpeg("ffmpeg cannot read its tags".into()))
        .map_err(EncoderError::Ffmpeg)?;
    let mut command = input.command("ffmpeg", &[]).map_err(|error| EncoderError::Ffmpeg(error.into()))?;
    command.args(["-f", "wav", "-i"]).arg(url(wav).map_err(EncoderError::Disk)?).args([
        "-map",
        "1:a",
        "-map_chapters",
        "0",
    ]);
    let covers =
        probe.streams().iter().filter(|stream| tags.with_cover && stream["disposition"]["attached_pic"] == 1);
    for cover in covers.filter(|cover| cover["codec_name"] == "mjpeg" || cover["codec_name"] == "png") {
        command.args(["-map", &format!("0:{}", cover["index"]), "-c:v", "copy"]);
    }
    // Ogg keeps a file's tags in its stream.
    let in_stream =
        probe.streams().iter().find(|stream| probe.format_name() == "ogg" && stream["codec_type"] == "audio");
    command.args(["-map_metadata:g", if in_stream.is_some() { "0:s:a:0" } else { "0:g" }]);
    for name in
        in_stream.unwrap_or(probe.format())["tags"].as_object().into_iter().flat_map(|tags| tags.keys())
    {
        if (tags.is_left_out)(name.as_bytes()) || OF_THE_ORIGINAL.contains(&name.to_lowercase().as_str()) {
            command.args(["-metadata", &format!("{name}=")]);
        }
    }
    // The same input must give the same bytes, and Ogg would draw a serial number.
    command.args(["-fflags", "+bitexact"]).args(options.split(' '));
    run(command, output)
}
