//! A FLAC file's copy as FLAC, with its tags, covers and cue sheet.

use super::draft::{open_input, write_at};
use super::requantise::Requantiser;
use super::tags::comments::Comments;
use super::tags::id3;
use super::{Change, CopyError, Draft, Watch};
use crate::codec::pcm::Coding;
use crate::container::tags;
use crate::io::bytes::Endian::{Big, Little};
use crate::io::source::Source;
use crate::{FileError, Programme};
use flac_codec::encode::{FlacSampleWriter, Options};
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

const STREAM_INFO: u8 = 0;
const PADDING: u8 = 1;
const SEEK_TABLE: u8 = 3;
const COMMENTS: u8 = 4;
const IS_LAST: u8 = 0x80;

/// Room is left for tags that are added later.
const SPARE_BYTES: usize = 4096;

struct Block {
    start: u64,
    /// The block's kind, and whether it is the last.
    flags: u8,
    body: Vec<u8>,
}

impl Block {
    fn kind(&self) -> u8 {
        self.flags & !IS_LAST
    }
}

fn blocks(source: &mut Source) -> Result<Vec<Block>, FileError> {
    tags::skip_all(source)?;
    source.skip(b"fLaC".len() as u64)?;
    let mut blocks = Vec::<Block>::new();
    while blocks.last().is_none_or(|block| block.flags & IS_LAST == 0) {
        let (start, header) = (source.position(), source.whole(4)?);
        blocks.push(Block { start, flags: header[0], body: source.whole(Big.number(&header, 1, 3)?)? });
    }
    Ok(blocks)
}

fn framed(flags: u8, body: &[u8]) -> Vec<u8> {
    [&[flags], &(body.len() as u32).to_be_bytes()[1..], body].concat()
}

pub fn to_flac(
    original: &Path,
    programme: &mut Programme,
    change: &Change,
    folder: &Path,
    watch: Watch,
) -> Result<Draft, CopyError> {
    let mut source = Source::file(open_input(original)?.0).map_err(CopyError::of_input)?;
    let leading_tags = id3::leading(&mut source)?;
    let of_original = blocks(&mut source)?;
    let channels = (Big.number(&of_original[0].body, 12, 1)? >> 1 & 7) as usize + 1;
    if programme.origin.channels != Vec::from_iter(1..=channels) {
        return Err(CopyError::cannot_keep("only all the channels of a FLAC file can be turned"));
    }
    let bits = programme.encoding().bit_depth.filter(|&bits| bits <= 24);
    let bits = bits.ok_or_else(|| CopyError::cannot_keep("Loudline writes FLAC of up to 24 bits"))?;
    let mut kept = Vec::new();
    for block in &of_original {
        match block.kind() {
            STREAM_INFO | PADDING | SEEK_TABLE => {}
            COMMENTS => kept.extend(framed(COMMENTS, &Comments::parse(&block.body)?.bytes())),
            kind => kept.extend(framed(kind, &block.body)),
        }
    }
    // The encoder leaves padding, which the original's blocks then fill.
    let options = Options::default().padding((kept.len() + SPARE_BYTES) as u32);
    let options = options.map_err(|_| CopyError::cannot_keep("its covers take over 16 MB"))?;
    let (mut draft, mut file) = Draft::new(folder)?;
    file.write_all(&leading_tags)?;
    let mut output = BufWriter::new(&file);
    let sample_count = Some(change.frames * channels as u64);
    let encoder =
        FlacSampleWriter::new(&mut output, options, programme.rate_hz, bits, channels as u8, sample_count);
    let mut encoder = encoder.map_err(io::Error::other)?;
    let requantiser = Requantiser::new(Coding::Signed(4, Little), bits, channels, change.seed);
    draft.overload = change.apply(programme, &Vec::from_iter(0..channels), requantiser, watch, |bytes| {
        let samples = bytes.as_chunks().0.iter().map(|&word| i32::from_le_bytes(word) >> (32 - bits));
        encoder.write(&Vec::from_iter(samples)).map_err(io::Error::other)
    })?;
    encoder.finalize().map_err(io::Error::other)?;
    output.flush()?;
    let written = blocks(&mut Source::file(File::open(draft.path())?)?)?;
    let padding = written.iter().find(|block| block.kind() == PADDING && block.body.len() >= kept.len());
    let padding = padding.ok_or_else(|| io::Error::other("the encoder left no room for the tags"))?;
    kept.extend(framed(padding.flags, &padding.body[kept.len()..]));
    write_at(&file, padding.start, &kept)?;
    Ok(draft)
}
