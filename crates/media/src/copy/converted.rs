//! A copy in another format, made in one encoding from a corrected WAV, and proved against that.

use super::format::Conversion;
use super::new_wav::{in_wav_order, mask_and_order};
use super::proof::sound::{self, Allowance, unproven};
use super::{CopyError, Draft, Method, Watch, anatomy, claims};
use crate::container::ffmpeg::conversion::{self, Tags};
use crate::{AudioFile, Block, Ffmpeg, FileError, Request};
use std::path::Path;

/// Makes a draft in this format from the draft of a WAV at `wav_rate_hz`, with the tags of the `original`.
pub fn convert(
    wav: Draft,
    wav_rate_hz: u32,
    to: &Conversion,
    original: &Path,
    ffmpeg: &Ffmpeg,
    folder: &Path,
) -> Result<Draft, CopyError> {
    let mut sources = vec![wav];
    if to.rate_hz != wav_rate_hz {
        sources.push(Draft::new(folder)?.0);
        conversion::resample(ffmpeg, sources[0].path(), to.rate_hz, sources[1].path())?;
    }
    let mut draft = Draft::new(folder)?.0.made_by(vec![if to.bits.is_some() {
        Method::Samples
    } else {
        Method::Encoded
    }]);
    let tags = Tags { original, with_cover: to.holds_a_cover(), is_left_out: claims::is_claim };
    conversion::encode(ffmpeg, sources[sources.len() - 1].path(), tags, &to.options(), draft.path())?;
    if to.is_mp3() {
        anatomy::state_mp3_length(draft.path(), frames_in(sources[sources.len() - 1].path())?)?;
    }
    (draft.overload, draft.sources) = (sources[0].overload, sources);
    Ok(draft)
}

fn frames_in(wav: &Path) -> Result<u64, FileError> {
    let (mut audio, mut block, mut frames) =
        (sound::audio_of(AudioFile::open(wav)?.track(0)?)?, Block::new(), 0);
    while audio(&mut block)? {
        frames += block[0].len() as u64;
    }
    Ok(frames)
}

/// Fails unless the draft has the sound of the WAV that was encoded, in the same loudspeakers.
pub fn prove_converted(draft: &Draft, to: &Conversion, watch: Watch) -> Result<(), CopyError> {
    let Some(source) = draft.sources.last() else { unreachable!("it was converted") };
    let format = AudioFile::open(source.path())?.track(0)?.format;
    let allowance = to.bits.map_or(Allowance::Encoding, |bits| Allowance::Dither { bits });
    let proof = AudioFile::open(source.path())?.with_programme(&Request::default(), |wanted| {
        AudioFile::open(draft.path())?.with_programme(&Request::default(), |found| {
            if mask_and_order(wanted).0 != mask_and_order(found).0
                || wanted.layout.channels().len() != found.layout.channels().len()
            {
                return Ok(Err(unproven(format!(
                    "the layout would be {}, not {}",
                    found.layout, wanted.layout
                ))));
            }
            Ok(sound::compare(in_wav_order(wanted), in_wav_order(found), &format, allowance, watch))
        })
    });
    proof?.map_err(CopyError::in_another_format)
}
