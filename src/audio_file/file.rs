use super::opus::Opus;
use super::source::Source;
use super::{
    Block, FileError, Header, Opened, Reader, aiff, caf, channel_map, container, matroska, mov_pcm, mp4, ogg,
    wav,
};
use crate::meter::Layout;
use crate::meter::clock::Clock;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

const SIGNATURE_BYTES: usize = 32;

/// Some of these cannot be decoded. A refusal serves better than passing them over in silence.
const EXTENSIONS: &str = "wav wave bwf rf64 bw64 w64 aif aiff aifc caf flac m4a m4b mp4 m4v mov mkv mka webm \
                          mp3 mp2 aac ogg oga opus wma ac3 eac3 ec3 dts wv ape dsf mxf";

/// Formats that are known by their first bytes, and not decoded.
const REFUSED: [(&[u8], &str); 8] = [
    (b"\x0b\x77", "AC-3 (Dolby Digital)"),
    (b"\x7f\xfe\x80\x01", "DTS"),
    (b"\x30\x26\xb2\x75", "WMA"),
    (b"wvpk", "WavPack"),
    (b"MAC ", "Monkey's Audio"),
    (b"DSD ", "DSD"),
    (b"TTA1", "TTA"),
    (b"\x06\x0e\x2b\x34", "in MXF"),
];

/// An open file, with its audio still to be read.
pub struct AudioFile {
    /// What the file says of its audio.
    pub header: Header,
    reader: Box<dyn Reader>,
}

impl Header {
    /// Refuses what cannot be measured before anything is sized by it.
    pub(super) fn within_limits(rate_hz: u64, channels: u64) -> Result<Self, FileError> {
        let (rate_hz, channels) =
            (u32::try_from(rate_hz).unwrap_or(u32::MAX), usize::try_from(channels).unwrap_or(usize::MAX));
        Clock::new(rate_hz)?;
        Layout::for_channel_count(channels)?;
        Ok(Self { rate_hz, channels, ..Self::default() })
    }

    pub(super) fn note_tracks(&mut self, count: usize, measured_id: u32) {
        let note = format!("the file has {count} audio tracks; only track {measured_id} was measured");
        if count > 1 {
            self.account.doubt(crate::delivery::Doubt::Unmeasured, note);
        }
    }
}

impl AudioFile {
    /// The contents decide the format, whatever the name.
    pub fn open(path: &Path) -> Result<Self, FileError> {
        Self::from_source(Source::file(File::open(path)?)?)
    }

    /// WAV is read as it comes; other formats are first copied to a temporary file.
    pub fn from_pipe(pipe: impl Read + 'static) -> Result<Self, FileError> {
        Self::from_source(Source::pipe(Box::new(pipe)))
    }

    /// Replaces the contents of `block` with the next audio. False at the end.
    pub fn read(&mut self, block: &mut Block) -> Result<bool, FileError> {
        block.resize(self.header.channels, Vec::new());
        self.reader.read(block)
    }

    /// All the rest of the audio at once.
    pub fn read_all(&mut self) -> Result<Block, FileError> {
        let (mut all, mut block) = (vec![Vec::new(); self.header.channels], Block::new());
        while self.read(&mut block)? {
            all.iter_mut().zip(&block).for_each(|(all, part)| all.extend(part));
        }
        Ok(all)
    }

    fn from_source(source: Source) -> Result<Self, FileError> {
        open(source).map(|(header, reader)| Self { header, reader })
    }
}

/// Runs the parsers that are Loudline's own, and no decoder of another crate.
pub fn try_own_parsers(file: File) -> Result<(), FileError> {
    let mut source = Source::file(file)?;
    let start = signature(&mut source)?;
    channel_map::from_core_audio(&source.peek(512)?, 6);
    if wav::is_wav(&start)
        || aiff::is_aiff(&start)
        || (start.starts_with(b"caff") && start.get(28..32) == Some(b"lpcm"))
    {
        return AudioFile::from_source(source)?.read_all().map(drop);
    }
    if start.starts_with(b"OpusHead") {
        return Opus::new(&source.peek(512)?).map(drop);
    }
    let boxes = mp4::Boxes::read(&mut source)?;
    if let Some(track) = mov_pcm::find(&boxes)? {
        let (header, reader) = mov_pcm::open(source, &boxes, track)?;
        return AudioFile { header, reader }.read_all().map(drop);
    }
    boxes.trim(1, 48_000, 1.0, Some(48_000))?;
    matroska::check_length(&mut source)?;
    ogg::check_pages(&mut source).map(drop)
}

fn open(mut source: Source) -> Opened {
    let start = signature(&mut source)?;
    if let Some((_, name)) = REFUSED.iter().find(|(magic, _)| start.starts_with(magic)) {
        return Err(FileError::codec(name));
    }
    match () {
        _ if start.is_empty() && source.position() == 0 => Err(FileError::Empty),
        _ if wav::is_wav(&start) => wav::open(source),
        _ if aiff::is_aiff(&start) => aiff::open(source.seekable()?),
        _ if start.starts_with(b"caff") => caf::open(source.seekable()?),
        _ => container::open(source.seekable()?),
    }
}

/// Passes over ID3 tags, and gives the first bytes after them.
fn signature(source: &mut Source) -> io::Result<Vec<u8>> {
    loop {
        let start = source.peek(SIGNATURE_BYTES)?;
        let [b'I', b'D', b'3', _, _, flags, a, b, c, d, ..] = start[..] else { return Ok(start) };
        let size = [a, b, c, d].into_iter().fold(0, |size, byte| size << 7 | u64::from(byte & 0x7f));
        let footer = if flags & 0x10 == 0 { 0 } else { 10 };
        source.go_to(source.position() + 10 + size + footer)?;
    }
}

/// Whether a file in a folder is worth opening, by its name or else by its first bytes.
pub fn looks_like_audio(path: &Path) -> bool {
    let named = |extension: &std::ffi::OsStr| {
        EXTENSIONS.split_whitespace().any(|known| extension.eq_ignore_ascii_case(known))
    };
    let signed = |start: Vec<u8>| {
        let magics: [&[u8]; 5] = [b"fLaC", b"OggS", b"caff", b"\xff\xfb", b"\xff\xf1"];
        wav::is_wav(&start)
            || aiff::is_aiff(&start)
            || magics.iter().any(|magic| start.starts_with(magic))
            || start.get(4..11) == Some(b"ftypM4A")
    };
    path.extension().is_some_and(named)
        || (path.is_file()
            && File::open(path)
                .and_then(Source::file)
                .and_then(|mut source| signature(&mut source))
                .is_ok_and(signed))
}
