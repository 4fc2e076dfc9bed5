//! The chunks of WAV, AIFF and CAF.

use super::tags;
use crate::FileError;
use crate::io::bytes::Endian;
use crate::io::source::Source;
use loudline_analysis::findings::{Findings, StrayPlace};

/// Chunks that are known not to be audio, and that writers put after it.
const METADATA: [&[u8; 4]; 22] = [
    b"fmt ", b"LIST", b"list", b"bext", b"fact", b"iXML", b"JUNK", b"junk", b"id3 ", b"ID3 ", b"cue ",
    b"smpl", b"axml", b"chna", b"_PMX", b"cart", b"levl", b"MARK", b"NAME", b"ANNO", b"APPL", b"info",
];

/// Chunks that hold audio, or a whole file that was joined on.
const AUDIO: [&[u8; 4]; 9] =
    [b"data", b"SSND", b"RIFF", b"RIFX", b"RF64", b"BW64", b"riff", b"FORM", b"caff"];

/// No writer adds this many, and each costs a search for tags.
const MAX_CHUNKS_AFTER_AUDIO: usize = 4096;

/// A chunk's id begins its header, and its size ends it.
#[derive(Clone, Copy)]
pub struct Framing {
    pub endian: Endian,
    pub header_bytes: usize,
    pub size_bytes: usize,
    /// Wave64 counts the header in the size.
    pub counted_header_bytes: u64,
    pub alignment: u64,
}

pub const RIFF: Framing =
    Framing { endian: Endian::Little, header_bytes: 8, size_bytes: 4, counted_header_bytes: 0, alignment: 2 };
pub const IFF: Framing = Framing { endian: Endian::Big, ..RIFF };

#[derive(Clone, Copy)]
pub struct Chunk {
    pub id: [u8; 4],
    /// Where the chunk's body begins.
    pub start: u64,
    pub size: u64,
}

impl Chunk {
    fn end(&self) -> u64 {
        self.start.saturating_add(self.size)
    }
}

/// What lies after the audio, besides whole chunks, tags and zeros.
#[derive(Default, PartialEq)]
pub struct Tail {
    stray_bytes: u64,
    has_cut_chunk: bool,
}

impl Tail {
    pub fn report_unmeasured(&self, findings: &mut Findings) {
        tags::report_strays(self.stray_bytes, StrayPlace::AfterLastChunk, findings);
    }
}

impl Framing {
    /// Returns the next chunk, if what follows can be one. It stays unread.
    pub fn peek(self, source: &mut Source) -> Result<Option<Chunk>, FileError> {
        let start = source.position() + self.header_bytes as u64;
        let header = source.peek(self.header_bytes)?;
        let is_id = |id: &&[u8; 4]| id.iter().all(|byte| matches!(byte, b' '..=b'~'));
        let Some(&id) = header.first_chunk().filter(is_id).filter(|_| header.len() == self.header_bytes)
        else {
            return Ok(None);
        };
        let size = self.endian.number(header, self.header_bytes - self.size_bytes, self.size_bytes)?;
        Ok(Some(Chunk { id, start, size: size.saturating_sub(self.counted_header_bytes) }))
    }

    /// Some writers leave out the padding after a chunk of odd size.
    pub fn go_past(self, source: &mut Source, chunk: Chunk) -> Result<(), FileError> {
        source.go_to(chunk.end())?;
        let padding = (self.alignment - chunk.size % self.alignment) % self.alignment;
        let next = source.peek(4)?;
        if padding > 0
            && !METADATA.iter().chain(&AUDIO).any(|known| next == *known)
            && !tags::begins_here(next)
        {
            source.skip(padding)?;
        }
        Ok(())
    }

    /// Shows each chunk after the audio to `visit`, with the source at its body.
    pub fn walk_tail(
        self,
        source: &mut Source,
        mut visit: impl FnMut(&mut Source, Chunk) -> Result<(), FileError>,
    ) -> Result<Tail, FileError> {
        for _ in 0..=MAX_CHUNKS_AFTER_AUDIO {
            tags::skip_all(source)?;
            let start = source.position();
            let chunk = self.peek(source)?.filter(|chunk| !AUDIO.contains(&&chunk.id));
            if let Some(chunk) = chunk {
                source.go_to(chunk.start)?;
                visit(source, chunk)?;
                self.go_past(source, chunk)?;
                if source.position() >= chunk.end() {
                    continue;
                }
                if METADATA.contains(&&chunk.id) {
                    return Ok(Tail { stray_bytes: 0, has_cut_chunk: true });
                }
            }
            source.go_to(u64::MAX)?;
            return Ok(Tail { stray_bytes: source.position() - start, has_cut_chunk: false });
        }
        Err(FileError::unsupported(format!(
            "it has more than the limit of {MAX_CHUNKS_AFTER_AUDIO} chunks after its audio"
        )))
    }

    /// Returns where audio of no stated length gives way to chunks and tags, in a file's last bytes.
    pub fn trailer_start(self, last_bytes: &[u8]) -> usize {
        const MAX_TRIES: usize = 64;
        let could_begin = |&at: &usize| {
            let rest = &last_bytes[at..];
            match rest.first_chunk::<4>() {
                Some([b'T', b'A', b'G', _]) => rest.len() == 128,
                Some([b'I', b'D', b'3', 2..=4] | b"APET") => true,
                Some(id) => METADATA.contains(&id),
                None => false,
            }
        };
        // Audio can look like the start of a chunk, but not like chunks that end just where the file does.
        let fills_the_rest = |&at: &usize| {
            let mut rest = Source::of_bytes(&last_bytes[at..]);
            let is_whole = rest.spool().is_ok();
            is_whole && self.walk_tail(&mut rest, |_, _| Ok(())).is_ok_and(|tail| tail == Tail::default())
        };
        (0..last_bytes.len())
            .filter(could_begin)
            .take(MAX_TRIES)
            .find(fills_the_rest)
            .unwrap_or(last_bytes.len())
    }
}

/// The first bytes of a file are enough to know it by.
pub const SIGNATURE_BYTES: usize = 32;

/// Returns where a second file begins among samples, as when two that were written to a pipe are joined.
pub fn start_of_another_file(samples: &[u8]) -> Option<usize> {
    // Each has the first bytes of a file, and more that lie this far into it.
    const SIGNATURES: [(&[u8], usize, &[u8]); 6] = [
        (b"RIFF", 8, b"WAVE"),
        (b"RF64", 8, b"WAVE"),
        (b"BW64", 8, b"WAVE"),
        (b"riff", 24, b"wave"),
        (b"FORM", 8, b"AIF"),
        (b"caff", 8, b"desc"),
    ];
    let find = |(first, offset, more): (&[u8], usize, &[u8])| {
        memchr::memmem::find_iter(samples, first)
            .find(|start| samples.get(start + offset..).is_some_and(|rest| rest.starts_with(more)))
    };
    SIGNATURES.into_iter().filter_map(find).min()
}
