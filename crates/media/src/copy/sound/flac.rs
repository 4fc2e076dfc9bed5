//! FLAC frames with new samples. Each keeps its old header, and so its number, its length and its depth.

use super::renewal::{NewPart, Renewal};
use crate::codec::CodecSetup;
use crate::codec::flac::{FrameHeader, StreamInfo};
use crate::copy::requantise::Requantiser;
use crate::copy::scope::ChangedTrack;
use crate::copy::{CopyError, Original, Watch};
use crate::{Block, FileError, threads};
use flac_codec::encode::{FlacStreamWriter, Options};
use std::path::Path;
use symphonia::core::checksum::{Crc8Ccitt, Crc16Ansi, Md5};
use symphonia::core::io::Monitor;

const FRAMES_A_THREAD: usize = 16;

struct NewFrame {
    /// They are interleaved.
    samples: Vec<i32>,
    /// These are the old frame's, until it has been encoded.
    bytes: Result<Vec<u8>, CopyError>,
}

pub fn encode(
    original: &Original,
    track: &ChangedTrack,
    seed: u64,
    folder: &Path,
    watch: Watch,
) -> Result<Renewal, CopyError> {
    let (mut coded, mut renewal) =
        (original.packets_of(&original.path, track.index)?, Renewal::in_folder(folder)?);
    let (mut changes, mut block, mut waiting) = (track.changes.clone(), Block::new(), Vec::new());
    loop {
        let CodecSetup::Flac { metadata, .. } = &coded.setup else {
            return Err(FileError::format_changes().into());
        };
        let stream = StreamInfo::parse(metadata)?;
        let (channels, full_scale) = (stream.channels as usize, ((stream.bits - 1) as f64).exp2());
        let (mut requantiser, mut md5) =
            (Requantiser::new(Some(stream.bits as u32), channels, seed), Md5::default());
        while coded.next_packet()? {
            coded.decode(&mut block)?;
            let (first_frame, frames) = (coded.frame(), block[0].len());
            watch(first_frame.max(0) as u64)?;
            requantiser.apply_to(&mut block, first_frame, &mut changes);
            let mut whole = vec![0; frames * channels];
            for (channel, samples) in block.iter().enumerate() {
                for (frame, &sample) in whole.chunks_exact_mut(channels).zip(samples) {
                    frame[channel] = (f64::from(sample) * full_scale) as i32;
                }
            }
            renewal.old_frames.push(frames as u32);
            renewal.old_bytes += coded.packet.bytes.len() as u64;
            waiting.push(NewFrame { samples: whole, bytes: Ok(coded.packet.bytes.clone()) });
            if waiting.len() == FRAMES_A_THREAD * threads::allowed() {
                encode_waiting(&mut waiting, &stream, &mut md5, &mut renewal)?;
            }
        }
        encode_waiting(&mut waiting, &stream, &mut md5, &mut renewal)?;
        renewal.overload = renewal.overload.or(requantiser.overload);
        renewal.end_part(NewPart { md5: md5.md5(), ..NewPart::default() });
        if !coded.next_part() {
            return Ok(renewal);
        }
    }
}

fn encode_waiting(
    waiting: &mut Vec<NewFrame>,
    stream: &StreamInfo,
    md5: &mut Md5,
    renewal: &mut Renewal,
) -> Result<(), CopyError> {
    threads::share(&mut vec![(); threads::allowed()], waiting, |(), new| {
        if let Ok(old) = &new.bytes {
            new.bytes = frame(&new.samples, old, stream);
        }
    });
    for NewFrame { samples, bytes } in waiting.drain(..) {
        add_to_md5(md5, &samples, stream.bits.div_ceil(8) as usize);
        renewal.push(&bytes?, (samples.len() as u64 / stream.channels) as u32)?;
    }
    Ok(())
}

fn add_to_md5(md5: &mut Md5, samples: &[i32], width: usize) {
    // Each sample is written whole, and the next then covers the bytes that are not wanted.
    let mut bytes = vec![0; samples.len() * width + 4];
    for (number, sample) in samples.iter().enumerate() {
        bytes[number * width..][..4].copy_from_slice(&sample.to_le_bytes());
    }
    md5.process_buf_bytes(&bytes[..samples.len() * width]);
}

fn frame(samples: &[i32], old: &[u8], stream: &StreamInfo) -> Result<Vec<u8>, CopyError> {
    /// The encoder's header is replaced, so it may state any rate.
    const ANY_RATE_HZ: u32 = 48_000;
    let mut new = Vec::with_capacity(2 * old.len());
    FlacStreamWriter::new(&mut new, Options::default().fast_channel_correlation(true))
        .write(ANY_RATE_HZ, stream.channels as u8, stream.bits as u32, samples)
        .map_err(|cause| CopyError::cannot_keep(format!("this FLAC cannot be encoded ({cause})")))?;
    let [Some(old_header), Some(new_header)] = [old, &new].map(|frame| FrameHeader::parse(frame, stream))
    else {
        return Err(CopyError::input_changed());
    };
    let mut frame = old[..old_header.bytes].to_vec();
    // The encoder chooses how a pair of channels is coded.
    frame[3] = frame[3] & 0x0f | new[3] & 0xf0;
    let (mut of_header, mut of_frame) = (Crc8Ccitt::new(0), Crc16Ansi::new(0));
    of_header.process_buf_bytes(&frame);
    frame.push(of_header.crc());
    frame.extend(&new[new_header.bytes + 1..new.len() - 2]);
    of_frame.process_buf_bytes(&frame);
    frame.extend(of_frame.crc().to_be_bytes());
    Ok(frame)
}
