//! Makes a file's tracks from what ffprobe says of its streams.

use super::command::{Input, Location, Programs};
use super::log::Subject;
use super::probe::{Probe, extradata, number, text};
use super::stream::{Length, Stream, StreamInfo, Task};
use super::{extent, joined, layouts, names, start};
use crate::FileError;
use crate::codec::aac::{self, XHE_AAC};
use crate::container::immersive;
use crate::contents::Contents;
use crate::layout::role::Role;
use crate::timing::late_start;
use crate::track::{Reader, Track, TrackFormat, check_track_count};
use loudline_analysis::findings::{Detail, Findings};
use serde_json::Value;
use std::rc::Rc;

/// `cause` is why Loudline does not read the file itself.
pub fn open(location: Rc<Location>, cause: &FileError, programs: Programs) -> Result<Contents, FileError> {
    let input = Rc::new(Input { location, is_recognised: !matches!(cause, FileError::NotAudio), programs });
    let probe = Probe::of(&input, cause)?;
    let audio: Vec<&Value> = probe.streams().iter().filter(|stream| is_audio(stream)).collect();
    check_track_count(audio.len())?;
    let track = |stream| track(&input, &probe, stream, cause).unwrap_or_else(Track::unreadable);
    let mut contents = Contents::from(audio.into_iter().map(track).collect::<Vec<_>>());
    contents.container = names::container(probe.format());
    contents.decoder = Some(format!("ffmpeg {}", probe.version()));
    if let FileError::Undecodable(cause) = cause {
        contents.findings.add(Detail::OtherDecoder { cause: cause.clone() });
    }
    start::read(&probe, input.location.path(), &mut contents)?;
    joined::report_unmeasured(input.location.path(), probe.format_name(), &mut contents.findings)?;
    Ok(contents)
}

fn is_audio(stream: &Value) -> bool {
    stream["codec_type"] == "audio" || immersive_name(stream).is_some()
}

/// An older ffprobe takes these for data, and gives only their tags.
fn immersive_name(stream: &Value) -> Option<&'static str> {
    let code = match (text(&stream["codec_name"]), text(&stream["codec_tag"])) {
        ("ac4", _) => "ac-4",
        ("mpegh_3d_audio", _) | (_, "0x002d" | "0x002e") => "mhm1",
        _ => text(&stream["codec_tag_string"]),
    };
    immersive::named_by_code(code.as_bytes())
}

fn track(input: &Rc<Input>, probe: &Probe, stream: &Value, cause: &FileError) -> Result<Track, FileError> {
    if let Some(name) = immersive_name(stream) {
        return Err(immersive::refusal(name));
    }
    let aac_config = (stream["codec_name"] == "aac").then(|| aac::Config::parse(&extradata(stream)));
    if stream["profile"] == XHE_AAC
        || matches!(&aac_config, Some(Err(FileError::Foreign(name))) if name == XHE_AAC)
    {
        probe.check_decodes_xhe_aac()?;
    }
    let mut info = describe(probe, stream, cause)?;
    // FLV's own header gives 44.1 kHz for all AAC, and ffprobe 9 repeats that for surround. Implicit SBR doubles the rate.
    if let Some(Ok(config)) = &aac_config
        && probe.format_name() == "flv"
        && ![1, 2].map(|times| times * config.rate_hz()).contains(&info.format.rate_hz)
    {
        info.format.rate_hz = config.rate_hz();
    }
    let mut findings = Findings::default();
    if may_be_doubled_mono(stream) && has_equal_channels(input, &info)? {
        info.format.roles = vec![Role::Unnamed];
        info.task = Task::DecodeAsMono;
        findings.add(Detail::TakenForMono {});
    }
    let mut format = info.format.clone();
    // AAC always states its layout. Where ffmpeg gives none, it has not understood it.
    if aac_config.is_some() && format.channels() > 2 && format.roles.iter().all(|&role| role == Role::Unnamed)
    {
        format.roles.fill(Role::Unknown);
        let unpacking = StreamInfo { task: Task::Unpack, ..info.clone() };
        if let Ok(Some(own)) = Stream::new(Rc::clone(input), unpacking.clone()).start() {
            format = own;
            info = unpacking;
        }
    }
    let late_s = info.start_s.map_or(0.0, |start_s| start_s - start::zero_s(probe));
    let title = stream["tags"]["title"].as_str().or(stream["tags"]["track_name"].as_str()).map(str::to_owned);
    Ok(late_start::delayed(
        Track {
            title,
            findings,
            codings: vec![names::coding(stream)],
            ..Track::new(format, Stream::new(Rc::clone(input), info))
        },
        late_s,
    ))
}

fn describe(probe: &Probe, stream: &Value, cause: &FileError) -> Result<StreamInfo, FileError> {
    let whole = |field: &str| number(&stream[field]).unwrap_or(0.0) as u64;
    let format = TrackFormat::new(whole("sample_rate"), whole("channels"))?;
    let roles = layouts::roles(text(&stream["channel_layout"]), format.channels());
    let others = probe.streams().iter().filter(|other| !is_audio(other));
    let subject = Subject {
        index: whole("index"),
        codec: text(&stream["codec_name"]).to_owned(),
        format_name: probe.format_name().to_owned(),
        bystanders: others.map(|other| text(&other["codec_name"]).to_owned()).collect(),
    };
    let length = match cause {
        FileError::Undecodable(_) => {
            Length::Whole { stated_s: extent::stated_s(probe, stream), refusal: cause.clone() }
        }
        _ => extent::exact_s(probe, stream).map_or(Length::OfPackets, Length::AtLeast),
    };
    Ok(StreamInfo {
        subject,
        format: format.named(roles),
        start_s: number(&stream["start_time"]),
        length,
        task: Task::Decode,
    })
}

/// ffmpeg gives two channels for all HE-AAC that is coded as one, in case parametric stereo should follow.
fn may_be_doubled_mono(stream: &Value) -> bool {
    if stream["channels"] != 2 || !text(&stream["codec_name"]).starts_with("aac") {
        return false;
    }
    aac::is_mono_without_parametric_stereo(&extradata(stream)).unwrap_or(stream["profile"] == "HE-AACv2")
}

/// Decodes until the two channels first differ.
fn has_equal_channels(input: &Rc<Input>, info: &StreamInfo) -> Result<bool, FileError> {
    let (mut stream, mut block) = (Stream::new(Rc::clone(input), info.clone()), vec![Vec::new(); 2]);
    while stream.read(&mut block, &mut Findings::default())? {
        if block[0] != block[1] {
            return Ok(false);
        }
    }
    Ok(true)
}
