//! Knows a container by its first bytes, whatever the file's name.

use super::{adts, aiff, caf, claims, flac, frames, immersive, matroska, mp4, mpeg, ogg, tags, wav};
use crate::FileError;
use crate::contents::Contents;
use crate::io::source::Source;
use std::io;

pub const AC3: &str = "AC-3 or E-AC-3 (Dolby Digital)";

/// Formats that are left to ffmpeg, and named when it is missing.
const FOREIGN: [(&[u8], &str); 16] = [
    (b"\x0b\x77", AC3),
    (b"\x7f\xfe\x80\x01", "DTS"),
    (b"DTSHDHDR", "DTS-HD"),
    (b"wvpk", "WavPack"),
    (b"MAC ", "Monkey's Audio"),
    (b"DSD ", "DSD"),
    (b"FRM8", "DSD"),
    (b"TTA1", "TTA"),
    (b"tBaK", "TAK"),
    (b"MPCK", "Musepack"),
    (b"\x06\x0e\x2b\x34", "MXF"),
    (b"\0\0\x01\xba", "MPEG-PS"),
    (b".snd", "Sun audio"),
    (b"#!AMR", "AMR"),
    (b".RMF", "RealMedia"),
    (b"nut/multimedia", "NUT"),
];

const SIGNATURE_BYTES: usize = 2048;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Wav,
    Aiff,
    Caf,
    Flac,
    Mp4,
    Matroska,
    Ogg,
    Mpeg,
    Adts,
    Avi,
    Asf,
    Flv,
    Foreign(&'static str),
    Immersive(&'static str),
}

impl Kind {
    /// Finds the kind of container, and leaves the source where it begins, after any tags and padding.
    pub fn of(source: &mut Source) -> io::Result<Option<Self>> {
        loop {
            if let Some(kind) = Self::by_signature(source.peek(SIGNATURE_BYTES)?) {
                return Ok(Some(kind));
            }
            if !tags::skip_one(source)? && tags::skip_zeros(source)? == 0 {
                break;
            }
        }
        let start = source.peek(frames::SEARCH_BYTES)?;
        let found = [
            (frames::find::<mpeg::Mpeg>(start), Self::Mpeg),
            (frames::find::<adts::Adts>(start), Self::Adts),
        ];
        let first = found.into_iter().filter(|(place, _)| place.is_some()).min_by_key(|&(place, _)| place);
        Ok(first.map(|(_, kind)| kind))
    }

    fn by_signature(start: &[u8]) -> Option<Self> {
        if let Some((_, name)) = FOREIGN.iter().find(|(magic, _)| start.starts_with(magic)) {
            return Some(Self::Foreign(name));
        }
        Some(match (start.get(..4)?, start.get(4..8)?) {
            _ if wav::is_wav(start) => Self::Wav,
            _ if aiff::is_aiff(start) => Self::Aiff,
            (b"RIFF", _) if start.get(8..12) == Some(b"AVI ") => Self::Avi,
            (b"\x30\x26\xb2\x75", _) => Self::Asf,
            (b"FLV\x01", _) => Self::Flv,
            (b"caff", _) => Self::Caf,
            (b"fLaC", _) => Self::Flac,
            (b"OggS", _) => Self::Ogg,
            (b"\x1a\x45\xdf\xa3", _) => Self::Matroska,
            ([0, ..], b"ftyp" | b"wide" | b"free" | b"skip") | (_, b"moov" | b"mdat") => Self::Mp4,
            (_, b"\xf8\x72\x6f\xba") => Self::Foreign("Dolby TrueHD"),
            _ if is_transport_stream(start) => Self::Foreign("MPEG-TS"),
            _ => Self::Immersive(immersive::named_by_start(start)?),
        })
    }
}

/// A sync byte begins each packet, and a recording may begin anywhere in one.
fn is_transport_stream(start: &[u8]) -> bool {
    let is_synced = |first: usize, packet_bytes: usize| {
        let headers = || start.iter().skip(first).step_by(packet_bytes);
        headers().count() >= 5 && headers().all(|&byte| byte == 0x47)
    };
    start.contains(&0)
        && [188, 192, 204].into_iter().any(|bytes| (0..bytes).any(|first| is_synced(first, bytes)))
}

pub fn open(mut source: Source) -> Result<Contents, FileError> {
    if source.peek(1)?.is_empty() {
        return Err(FileError::Empty);
    }
    let named =
        |container: &str, contents: Contents| Ok(Contents { container: container.to_owned(), ..contents });
    match Kind::of(&mut source)?.ok_or(FileError::NotAudio)? {
        Kind::Wav => named("wav", wav::open(source)?),
        Kind::Aiff => named("aiff", aiff::open(source)?),
        Kind::Caf => named("caf", caf::open(source)?),
        Kind::Flac => named("flac", flac::open(source)?),
        // QuickTime is older than the box that names a brand.
        Kind::Mp4 => match source.peek(12)?.get(4..).and_then(|start| start.strip_prefix(b"ftyp")) {
            None | Some(b"qt  ") => named("mov", mp4::open(source)?),
            Some(_) => named("mp4", mp4::open(source)?),
        },
        Kind::Matroska => named("matroska", matroska::open(source)?),
        Kind::Ogg => named("ogg", ogg::open(source)?),
        Kind::Mpeg => mpeg::open(source),
        Kind::Adts => named("adts", frames::open::<adts::Adts>(source, None)?),
        Kind::Avi => claims::check_avi(&mut source).and(Err(FileError::foreign("AVI"))),
        Kind::Asf => claims::check_asf(&mut source).and(Err(FileError::foreign("WMA or WMV"))),
        Kind::Flv => claims::check_flv(&mut source).and(Err(FileError::foreign("FLV"))),
        Kind::Foreign(name) => Err(FileError::foreign(name)),
        Kind::Immersive(name) => Err(immersive::refusal(name)),
    }
}
