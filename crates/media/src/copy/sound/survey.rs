//! What an encoder must know of the original, and only reading all of it can show.

use super::ac3;
use crate::Block;
use crate::codec::CodecSetup;
use crate::copy::scope::{ChangedTrack, KeptCodec};
use crate::copy::{CopyError, Original};

/// Audio that lies further than this under the mean power is a pause.
const PAUSE_BELOW: f32 = 0.01;

/// MPEG audio and AC-3 pad some frames by up to this much, to keep a constant rate.
const PADDING_BYTES: u32 = 4;

#[derive(Clone, Copy)]
pub struct OldPacket {
    pub bytes: u32,
    pub frames: u32,
    power: f32,
}

/// One part of a track.
pub struct Survey {
    pub setup: CodecSetup,
    pub rate_hz: u32,
    pub channels: usize,
    pub packets: Vec<OldPacket>,
    /// The first packet that decodes to anything.
    pub model: Vec<u8>,
    pub padding_frames: u64,
    /// The share of the original's bit rate that the encoder is asked for, once that has been found to give as much.
    pub settled_share: Option<f64>,
}

/// Puts the track's survey in [`Original::surveys`], unless it is there.
pub fn survey(original: &Original, track: &ChangedTrack) -> Result<(), CopyError> {
    if original.surveys().contains_key(&track.index) {
        return Ok(());
    }
    let (mut coded, mut parts, mut block) =
        (original.packets_of(&original.path, track.index)?, Vec::new(), Block::new());
    loop {
        let (mut packets, mut model) = (Vec::new(), Vec::new());
        while coded.next_packet()? {
            let (mut frames, mut power) = (ac3::FRAMES, 1.0);
            if track.codec != KeptCodec::Ac3 {
                coded.decode(&mut block)?;
                frames = block[0].len() as u32;
                power = block.iter().flatten().step_by(3).map(|sample| sample * sample).sum::<f32>()
                    / frames.max(1) as f32;
            }
            if model.is_empty() && frames > 0 {
                model.clone_from(&coded.packet.bytes);
            }
            packets.push(OldPacket { bytes: coded.packet.bytes.len() as u32, frames, power });
        }
        let (setup, rate_hz, channels) = (coded.setup.clone(), coded.format.rate_hz, coded.format.channels());
        parts.push(Survey {
            setup,
            rate_hz,
            channels,
            packets,
            model,
            padding_frames: coded.padding_frames,
            settled_share: None,
        });
        if !coded.next_part() {
            original.surveys().insert(track.index, parts);
            return Ok(());
        }
    }
}

impl Survey {
    pub fn frames(&self) -> u64 {
        self.packets.iter().map(|packet| u64::from(packet.frames)).sum()
    }

    pub fn has_even_packets(&self) -> bool {
        self.packets.array_windows().all(|[a, b]| a.frames == b.frames)
    }

    pub fn has_constant_bit_rate(&self) -> bool {
        let sizes = self.packets.iter().map(|packet| packet.bytes);
        sizes.clone().max().unwrap_or(0) - sizes.min().unwrap_or(0) <= PADDING_BYTES
    }

    fn kbps(&self, bytes: u64, frames: u64) -> f64 {
        8e-3 * bytes as f64 * f64::from(self.rate_hz) / frames.max(1) as f64
    }

    pub fn highest_kbps(&self) -> f64 {
        self.packets
            .iter()
            .map(|packet| self.kbps(packet.bytes.into(), packet.frames.into()))
            .fold(0.0, f64::max)
    }

    pub fn sounding_kbps(&self) -> f64 {
        self.sounding_kbps_of(self.packets.iter().map(|packet| (packet.bytes, packet.frames)))
    }

    /// Returns the bit rate where the original sounds, of packets that run beside its own. Each has bytes and frames.
    pub fn sounding_kbps_of(&self, packets: impl Iterator<Item = (u32, u32)>) -> f64 {
        let energy =
            self.packets.iter().map(|packet| f64::from(packet.power) * f64::from(packet.frames)).sum::<f64>();
        let gate = PAUSE_BELOW * (energy / self.frames().max(1) as f64) as f32;
        let (mut old, mut old_end, mut sounds) = (self.packets.iter(), 0, false);
        let (mut start, mut all_bytes, mut all_frames) = (0, 0, 0);
        for (bytes, frames) in packets {
            while old_end <= start + u64::from(frames / 2)
                && let Some(packet) = old.next()
            {
                old_end += u64::from(packet.frames);
                sounds = packet.power >= gate;
            }
            start += u64::from(frames);
            if sounds {
                all_bytes += u64::from(bytes);
                all_frames += u64::from(frames);
            }
        }
        self.kbps(all_bytes, all_frames)
    }
}
