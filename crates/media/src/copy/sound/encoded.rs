//! A track's sound through the user's ffmpeg, packet for packet.
//!
//! The encoder gets all that the old packets decode to, with their delay and padding, and early by its own delay. Each
//! new packet then plays at the time of the old one, and whatever the container says of time still holds.

use super::channel_order::{self, ChannelOrder};
use super::recipe::Recipe;
use super::renewal::{NewPart, Renewal};
use super::survey::{Survey, survey};
use crate::codec::mpeg::FrameHeader;
use crate::codec::{CodecSetup, aac};
use crate::coded::{CodedTrack, Packet};
use crate::container::ffmpeg::encoder::Encoder;
use crate::copy::requantise::Requantiser;
use crate::copy::scope::{ChangedTrack, KeptCodec, Packing};
use crate::copy::{CopyError, Original, Overload, Watch};
use crate::io::temporary::Temporary;
use crate::{Block, FileError};
use loudline_analysis::findings::Findings;
use std::io::{self, BufWriter, Write};
use std::ops::RangeInclusive;
use std::path::Path;

/// A copy whose bit rate is this share of the original's is not encoded again for that.
const NEAR_ENOUGH: RangeInclusive<f64> = 0.96..=1.15;
const MOST_TRIES: usize = 4;
/// This much silence after the end lets an encoder finish the last packet that is wanted.
const FLUSH_FRAMES: usize = 8192;

struct Job<'a> {
    original: &'a Original,
    track: &'a ChangedTrack<'a>,
    seed: u64,
    folder: &'a Path,
    watch: Watch<'a>,
}

pub fn encode(
    original: &Original,
    track: &ChangedTrack,
    seed: u64,
    folder: &Path,
    watch: Watch,
) -> Result<Renewal, CopyError> {
    if !original.ffmpeg.are_installed() {
        return Err(CopyError::cannot_keep("that needs ffmpeg and ffprobe, which are not on the PATH"));
    }
    survey(original, track)?;
    let (job, mut surveys) = (Job { original, track, seed, folder, watch }, original.surveys());
    let parts = surveys.entry(track.index).or_default();
    let mut shares = Vec::from_iter(parts.iter().map(|part| part.settled_share.unwrap_or(1.0)));
    let mut last_results = vec![0.0; parts.len()];
    for tries_left in (0..MOST_TRIES).rev() {
        let (renewal, results) = job.encode(parts, &shares)?;
        for (((part, share), result), last) in
            parts.iter_mut().zip(&mut shares).zip(results).zip(&mut last_results)
        {
            // An encoder that has reached its most or its least does not follow any further.
            let is_stuck = (result / std::mem::replace(last, result) - 1.0).abs() < 0.01;
            if NEAR_ENOUGH.contains(&result) || is_stuck || tries_left == 0 {
                part.settled_share.get_or_insert(*share);
            } else if part.settled_share.is_none() {
                *share *= (1.03 / result).clamp(0.4, 2.5);
            }
        }
        if parts.iter().all(|part| part.settled_share.is_some()) {
            return Ok(renewal);
        }
    }
    unreachable!("the last try settles every part")
}

impl Job<'_> {
    /// Returns the packets, and for each part their bit rate as a share of the original's.
    fn encode(&self, parts: &[Survey], shares: &[f64]) -> Result<(Renewal, Vec<f64>), CopyError> {
        let (original, track) = (self.original, self.track);
        let open = || original.packets_of(&original.path, track.index);
        let (mut decoded, mut old, mut renewal, mut results) =
            (open()?, open()?, Renewal::in_folder(self.folder)?, Vec::new());
        for (survey, &share) in parts.iter().zip(shares) {
            let recipe = Recipe::of(
                track.codec,
                survey,
                original.tracks[track.index].bits,
                share,
                track.changes.list[0].0.lufs,
            )?;
            let (order, output) = (
                channel_order::find(original, survey, &recipe, self.folder)?,
                Temporary::in_folder(self.folder)?,
            );
            let mut encoder = recipe.start(original, survey, &order.layout, &output)?;
            let overload = self.feed(&mut decoded, &recipe, &order, &mut encoder)?;
            encoder.finish()?;
            renewal.overload = renewal.overload.or(overload);
            let first = renewal.packets.len();
            let new = original
                .packets_of(output.path(), 0)
                .and_then(|mut new| self.collect(&mut new, &mut old, survey, &mut renewal));
            new.map_err(|error| match error {
                CopyError::Input(FileError::Damaged(_) | FileError::Truncated { .. } | FileError::Empty) => {
                    unfinished()
                }
                other => other,
            })?;
            let kbps = survey.sounding_kbps_of(
                renewal.packets[first..].iter().map(|packet| (packet.bytes, packet.frames)),
            );
            results.push(if recipe.is_rate_free { kbps / survey.sounding_kbps() } else { 1.0 });
            decoded.next_part();
            old.next_part();
        }
        Ok((renewal, results))
    }

    /// Sends the part's changed sound to the encoder.
    fn feed(
        &self,
        coded: &mut CodedTrack,
        recipe: &Recipe,
        order: &ChannelOrder,
        encoder: &mut Encoder,
    ) -> Result<Option<Overload>, CopyError> {
        let channels = order.channels.len();
        let mut requantiser =
            Requantiser::new(self.original.tracks[self.track.index].bits, channels, self.seed);
        let (mut changes, mut frame, mut early_frames) =
            (self.track.changes.clone(), coded.first_frame, recipe.delay_frames);
        let (mut bytes, mut sent_frames) = (Vec::new(), 0);
        self.for_each_block(coded, |block| {
            requantiser.apply_to(block, frame, &mut changes);
            frame += block[0].len() as i64;
            (self.watch)(frame.max(0) as u64)?;
            let skipped = early_frames.min(block[0].len());
            early_frames -= skipped;
            bytes.resize(channels * (block[0].len() - skipped), [0; 4]);
            for (place, &channel) in order.channels.iter().enumerate() {
                for ((out, sample), number) in
                    bytes.chunks_exact_mut(channels).zip(&block[channel][skipped..]).zip(sent_frames..)
                {
                    out[place] = (sample * recipe.gain_at(number)).to_le_bytes();
                }
            }
            sent_frames += block[0].len() - skipped;
            Ok(encoder.send(bytes.as_flattened()))
        })?;
        // ALAC's last packet is as short as the audio leaves it.
        if self.track.codec != KeptCodec::Alac {
            encoder.send(&vec![0; 4 * channels * FLUSH_FRAMES]);
        }
        Ok(requantiser.overload)
    }

    /// Decodes the part, until `take` returns false.
    fn for_each_block(
        &self,
        coded: &mut CodedTrack,
        mut take: impl FnMut(&mut Block) -> Result<bool, CopyError>,
    ) -> Result<(), CopyError> {
        let mut block = vec![Vec::new(); coded.format.channels()];
        if self.track.codec == KeptCodec::Ac3 {
            // With no container around them, ffmpeg trims nothing from the frames.
            let bare = Temporary::in_folder(self.folder)?;
            let mut writer = BufWriter::new(bare.file());
            while coded.next_packet()? {
                writer.write_all(&coded.packet.bytes)?;
            }
            writer.flush()?;
            let mut reader = self.original.track_of(bare.path(), 0)?.reader?;
            while reader.read(&mut block, &mut Findings::default())? && take(&mut block)? {}
            return Ok(());
        }
        while coded.next_packet()? {
            coded.decode(&mut block)?;
            if !take(&mut block)? {
                break;
            }
        }
        Ok(())
    }

    /// Takes as many of the encoder's packets as the part is long.
    fn collect(
        &self,
        new: &mut CodedTrack,
        old: &mut CodedTrack,
        survey: &Survey,
        renewal: &mut Renewal,
    ) -> Result<(), CopyError> {
        let mut part = NewPart { setup: Some(new.setup.clone()), ..NewPart::default() };
        let mut block = Block::new();
        let mut next = |new: &mut CodedTrack| {
            if !new.next_packet()? {
                return Err(unfinished());
            }
            Ok(match self.track.codec {
                KeptCodec::Mp3 | KeptCodec::Mp2 => {
                    FrameHeader::parse(&new.packet.bytes).ok_or_else(unfinished)?.frames as u32
                }
                KeptCodec::Aac => 1024,
                KeptCodec::Ac3 => super::ac3::FRAMES,
                _ => new.decode(&mut block).map(|()| block[0].len() as u32)?,
            })
        };
        renewal.rate_hz = survey.rate_hz;
        renewal.old_frames.extend(survey.packets.iter().map(|packet| packet.frames));
        renewal.old_bytes += survey.packets.iter().map(|packet| u64::from(packet.bytes)).sum::<u64>();
        if self.track.packing == Packing::Reframed {
            let (heard_frames, mut frames) = (survey.frames().saturating_sub(survey.padding_frames), 0);
            while frames < heard_frames {
                let packet_frames = next(new)?;
                renewal.push(&new.packet.bytes, packet_frames)?;
                frames += u64::from(packet_frames);
            }
            part.padding_frames = frames - heard_frames;
        } else {
            for wanted in &survey.packets {
                old.next_packet()?;
                // One packet can hold several frames of AAC or MPEG audio, or only the codec's description.
                let (mut bytes, mut frames) =
                    (if wanted.frames == 0 { old.packet.bytes.clone() } else { Vec::new() }, 0);
                while frames < wanted.frames {
                    frames += next(new)?;
                    bytes.extend(fitted(&new.packet.bytes, &old.packet.bytes, survey)?);
                }
                if frames != wanted.frames {
                    return Err(CopyError::cannot_keep(format!(
                        "ffmpeg cannot write its packets of {} samples",
                        wanted.frames
                    )));
                }
                renewal.push(&with_header(bytes, &old.packet, survey)?, frames)?;
            }
            old.next_packet()?;
        }
        renewal.end_part(part);
        Ok(())
    }
}

/// ffmpeg has ended with success, and has given too little.
fn unfinished() -> CopyError {
    io::Error::other("ffmpeg did not finish it, as when a disk is full").into()
}

/// Gives a new frame what the old one said of its channels and its service.
fn fitted(new: &[u8], old: &[u8], survey: &Survey) -> Result<Vec<u8>, CopyError> {
    const DUAL_CHANNEL: u8 = 2;
    match (&survey.setup, new, old) {
        (CodecSetup::Aac { config }, ..) => aac::Parser::new(config)?
            .rearranged(new, &survey.model, old)?
            .ok_or_else(|| CopyError::cannot_keep("ffmpeg cannot encode its channels as they are paired")),
        // A frame with a checksum has had its flags from the encoder.
        (CodecSetup::Mpeg, &[sync, kind, rates, mode, ref rest @ ..], &[_, _, old_rates, old_mode, ..])
            if kind & 1 == 1 =>
        {
            let kept_bits = if old_mode >> 6 == DUAL_CHANNEL && mode >> 6 == 0 { 0xcf } else { 0x0f };
            Ok([&[sync, kind, rates & !1 | old_rates & 1, mode & !kept_bits | old_mode & kept_bits], rest]
                .concat())
        }
        _ => Ok(new.to_vec()),
    }
}

/// Puts the old packet's ADTS header, if it has one, before new bytes.
fn with_header(bytes: Vec<u8>, old: &Packet, survey: &Survey) -> Result<Vec<u8>, CopyError> {
    const VARIABLE_RATE: usize = 0x7ff;
    let (CodecSetup::Aac { config }, false) = (&survey.setup, old.header.is_empty()) else {
        return Ok(bytes);
    };
    let mut header = old.header.clone();
    crate::codec::bits::overwrite(&mut header, 30, 13, old.header.len() + bytes.len());
    crate::codec::bits::overwrite(&mut header, 43, 11, VARIABLE_RATE);
    aac::Parser::new(config)?.renew_adts_checksum(&mut header, &bytes)?;
    Ok([header, bytes].concat())
}
