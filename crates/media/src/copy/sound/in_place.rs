//! Packets that keep their size: PCM with new samples, and MP3 or AAC moved by whole steps.

use crate::codec::pcm::{AES3_FRAME_BYTES, Coding};
use crate::codec::{CodecSetup, aac, mpeg};
use crate::coded::Packet;
use crate::copy::requantise::{Interleaved, Requantiser};
use crate::copy::scope::ChangedTrack;
use crate::copy::{CopyError, Original, Overload, Watch};
use crate::io::bytes::Endian::Little;

/// So many frames of floats stay in the nearest cache.
const FRAMES_AT_A_TIME: usize = 1024;

/// Gives `put` each new packet, with the place of the old one.
pub fn in_place(
    original: &Original,
    track: &ChangedTrack,
    seed: u64,
    mut put: impl FnMut(u64, &[u8]) -> Result<(), CopyError>,
    watch: Watch,
) -> Result<Option<Overload>, CopyError> {
    let (mut coded, outline) =
        (original.packets_of(&original.path, track.index)?, &original.tracks[track.index]);
    let (mut changes, mut requantiser) =
        (track.changes.clone(), Requantiser::new(outline.bits, outline.channels, seed));
    let (steps, mut samples, mut is_first) =
        (changes.list[0].0.steps.unwrap_or(0), [0.0; FRAMES_AT_A_TIME], true);
    while coded.next_of_any_part()? {
        let first_frame = coded.frame();
        watch(first_frame.max(0) as u64)?;
        let mut apply = |coding: Coding, channels: usize, bytes: &mut [u8]| {
            let Some(stored) = Interleaved::new(coding, channels) else { return };
            let frame_bytes = stored.width * channels;
            for (first, bytes) in (first_frame..)
                .step_by(FRAMES_AT_A_TIME)
                .zip(bytes.chunks_mut(FRAMES_AT_A_TIME * frame_bytes))
            {
                let samples = &mut samples[..bytes.len() / frame_bytes];
                changes.for_each(first, samples.len(), |channel, gains| {
                    stored.read(bytes, channel, samples);
                    requantiser.apply(channel, first, samples, gains);
                    stored.write(samples, channel, bytes);
                });
            }
        };
        let packet = &mut coded.packet;
        let has_room = match &coded.setup {
            CodecSetup::Pcm(coding, format) => {
                apply(*coding, format.channels(), &mut packet.bytes);
                true
            }
            CodecSetup::Aes3 => {
                as_plain_words(&mut packet.bytes, |bytes| {
                    apply(Coding::Signed(4, Little), AES3_FRAME_BYTES / 4, bytes)
                });
                true
            }
            CodecSetup::Aac { config } if is_first && aac::is_config(config, &packet.bytes) => true,
            CodecSetup::Aac { config } => step_aac(&aac::Parser::new(config)?, packet, steps)?,
            _ => mpeg::step(&mut packet.bytes, steps)?,
        };
        if !has_room {
            return Err(CopyError::NoSteps);
        }
        put(packet.place.start, &packet.header)?;
        put(packet.place.start + packet.header.len() as u64, &packet.bytes)?;
        is_first = false;
    }
    Ok(requantiser.overload)
}

fn step_aac(parser: &aac::Parser, packet: &mut Packet, steps: i32) -> Result<bool, CopyError> {
    let has_room = parser.step(&mut packet.bytes, steps)?;
    parser.renew_adts_checksum(&mut packet.header, &packet.bytes)?;
    Ok(has_room)
}

/// Each word of D-10 has its sample in bits 4 to 27, among flags, and a parity over those in its top bit.
fn as_plain_words(bytes: &mut [u8], change: impl FnOnce(&mut [u8])) {
    const SAMPLE: u32 = 0x0fff_fff0;
    let words = bytes.as_chunks_mut::<4>().0;
    let mut plain =
        Vec::from_iter(words.iter().map(|&word| ((u32::from_le_bytes(word) & SAMPLE) << 4).to_le_bytes()));
    change(plain.as_flattened_mut());
    // Many writers leave every parity bit at zero, and the copy then does too.
    let has_parity = words.iter().any(|word| word[3] >= 0x80);
    for (word, plain) in words.iter_mut().zip(plain) {
        let flipped = (u32::from_le_bytes(*word) ^ u32::from_le_bytes(plain) >> 4) & SAMPLE;
        let parity = if has_parity { flipped.count_ones() << 31 } else { 0 };
        *word = (u32::from_le_bytes(*word) ^ flipped ^ parity).to_le_bytes();
    }
}
