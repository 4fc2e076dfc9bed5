//! A copy in the original's own container and codec, which the user's ffmpeg encodes from our samples.

use super::draft::{copy_bytes, open_input};
use super::requantise::Requantiser;
use super::tags::comments::{self, Comments};
use super::tags::{self, id3, mp4};
use super::{Change, CopyError, Draft, Watch};
use crate::codec::pcm::Coding;
use crate::container::ffmpeg::remux::{EncoderFigures, Family, Remux};
use crate::io::bytes::Endian::Little;
use crate::io::source::Source;
use crate::io::temporary::Temporary;
use crate::layout::channel_map;
use crate::{Ffmpeg, Programme};
use std::io::{self, Write};
use std::path::Path;

pub fn through_ffmpeg(
    original: &Path,
    programme: &mut Programme,
    change: &Change,
    figures: EncoderFigures,
    programs: &Ffmpeg,
    folder: &Path,
    watch: Watch,
) -> Result<Draft, CopyError> {
    let encoding = programme.encoding();
    if change.range != (i64::MIN..i64::MAX) && encoding.bit_depth.is_none_or(|bits| bits > 24) {
        return Err(CopyError::cannot_keep(format!(
            "in {encoding}, the audio outside the range would change too"
        )));
    }
    let remux = Remux::plan(original, programs, programme, figures, tags::is_stale)
        .map_err(CopyError::cannot_keep)?;
    let source = || Source::file(open_input(original)?.0).map_err(CopyError::of_input);
    let comments = Temporary::private()?;
    if remux.family == Family::Ogg {
        comments
            .file()
            .write_all(Comments::parse(&comments::of_ogg(&mut source()?)?)?.for_ffmpeg().as_bytes())?;
    }
    let channels = programme.layout.channels().len();
    let bits = encoding.bit_depth.filter(|_| !remux.takes_floats);
    let coding = if bits.is_some() { Coding::Signed(4, Little) } else { Coding::Float(4, Little) };
    let requantiser = Requantiser::new(coding, bits.unwrap_or(32), channels, change.seed);
    // ffmpeg takes PCM as it is stored, and every other codec in the order of a WAV.
    let by_mask = channel_map::to_mask(programme.layout.channels())
        .filter(|_| encoding.codec != "pcm" && programme.origin.tracks.len() == 1);
    let order = by_mask.map_or_else(|| Vec::from_iter(0..channels), |(_, order)| order);

    let (mut draft, _) = Draft::new(folder)?;
    let mut running = remux.start(bits.is_some(), comments.path(), draft.path())?;
    let mut pipe = running.child.stdin.take().ok_or(io::Error::from(io::ErrorKind::BrokenPipe))?;
    let sent = change.apply(programme, &order, requantiser, watch, |bytes| pipe.write_all(bytes));
    drop(pipe);
    // If ffmpeg has stopped, its own words say more than the broken pipe does.
    if sent.as_ref().err().is_none_or(
        |error| matches!(error, CopyError::Output(error) if error.kind() == io::ErrorKind::BrokenPipe),
    ) {
        running
            .finish()
            .map_err(|said| CopyError::cannot_keep(format!("ffmpeg cannot write it ({said})")))?;
    }
    let overload = sent?;
    match remux.family {
        Family::Bare => draft = between_tags(&draft, source()?, folder)?,
        Family::Mp4 => mp4::transplant(source()?, &draft)?,
        Family::Ogg | Family::Other => {}
    }
    remux.compare_with(draft.path()).map_err(CopyError::cannot_keep)?;
    draft.overload = overload;
    draft.is_another_generation = !encoding.is_lossless;
    Ok(draft)
}

fn between_tags(audio: &Draft, mut original: Source, folder: &Path) -> Result<Draft, CopyError> {
    let ((input, length), (draft, mut output)) = (open_input(audio.path())?, Draft::new(folder)?);
    output.write_all(&id3::leading(&mut original)?)?;
    copy_bytes(&input, length, &output)?;
    output.write_all(&id3::trailing(&original)?)?;
    Ok(draft)
}
