//! The downmix that the detector listens to.

use super::{RATE_HZ, sum};
use fearless_simd::{Level, dispatch};
use loudline_engine::dsp::front_end::usable;
use loudline_engine::dsp::resampler::{MAX_PIECE, Output, Resampler};
use loudline_engine::dsp::simd_level;
use loudline_engine::meter::internals::LayoutInternals;
use loudline_engine::meter::{Channel, Layout};
use std::ops::Range;

pub const PACKETS_PER_SECOND: usize = 125;
const PACKET_SAMPLES: usize = RATE_HZ as usize / PACKETS_PER_SECOND;

#[derive(Clone, Copy)]
pub struct Packet {
    /// The position of the first sample, at the detector's rate.
    pub position: i64,
    pub length: u16,
    /// No more audio is coming for now, so everything so far should be decided.
    pub last: bool,
    /// The sum of the squares of every channel but the LFE.
    pub energy: f32,
    /// The part of `energy` which lies in the centre, real or phantom.
    pub centred_energy: f32,
    pub samples: [f32; PACKET_SAMPLES],
}

impl Packet {
    pub const END: Self = Self {
        position: 0,
        length: 0,
        last: true,
        energy: 0.0,
        centred_energy: 0.0,
        samples: [0.0; PACKET_SAMPLES],
    };

    fn clear(&mut self) {
        self.length = 0;
        self.energy = 0.0;
        self.centred_energy = 0.0;
    }
}

pub struct SpeechDownmix {
    level: Level,
    resampler: Resampler,
    packet: Packet,
}

/// Returns a channel's gain in the downmix. Dialogue is mostly in the centre, and music and effects mostly beside
/// it.
fn gain(channel: Channel, has_centre: bool) -> f32 {
    match channel {
        Channel::Mono | Channel::DualMono | Channel::Centre => 1.0,
        Channel::Left | Channel::Right | Channel::LeftOfCentre | Channel::RightOfCentre => {
            if has_centre {
                0.2
            } else {
                0.5
            }
        }
        _ => 0.0,
    }
}

impl SpeechDownmix {
    pub fn new(rate_hz: u32) -> Self {
        let packet = Packet { last: false, ..Packet::END };
        Self { level: simd_level(), resampler: Resampler::new(rate_hz, RATE_HZ), packet }
    }

    /// Says that the next audio lies at `frame`.
    pub fn restart(&mut self, frame: i64) {
        self.resampler.restart(frame);
        self.packet.clear();
    }

    pub fn process<C: AsRef<[f32]>>(&mut self, layout: &Layout, block: &[C], mut emit: impl FnMut(&Packet)) {
        dispatch!(self.level, _ => self.mix_down(layout, block, &mut emit));
    }

    #[inline(always)]
    fn mix_down<C: AsRef<[f32]>>(&mut self, layout: &Layout, block: &[C], emit: &mut dyn FnMut(&Packet)) {
        let has_centre = layout.channels().contains(&Channel::Centre);
        let has_front = layout.channels().iter().any(|&channel| gain(channel, has_centre) > 0.0);
        let gain = |channel: Channel| if has_front { gain(channel, has_centre) } else { 0.5 };
        // This gives a sound in the centre the same energy in the downmix as in the channels.
        let of_downmix = 1.0 / layout.channels().iter().map(|&channel| gain(channel).powi(2)).sum::<f32>();
        let of_downmix = if has_centre { 1.0 } else { of_downmix };
        let frames = layout.frames_in(block).unwrap_or(0);
        for start in (0..frames).step_by(MAX_PIECE) {
            let (mut mix, mut squares) = ([0.0; MAX_PIECE], [0.0; MAX_PIECE]);
            let mix = &mut mix[..MAX_PIECE.min(frames - start)];
            for (&channel, samples) in layout.channels().iter().zip(block) {
                let gain = gain(channel);
                let weight = f32::from(channel != Channel::Lfe);
                for ((sum, square), &x) in mix.iter_mut().zip(&mut squares).zip(&samples.as_ref()[start..]) {
                    let x = usable(x);
                    *sum += gain * x;
                    *square += weight * x * x;
                }
            }
            let mut centred = [0.0; MAX_PIECE];
            for (centred, sample) in centred.iter_mut().zip(&*mix) {
                *centred = of_downmix * sample * sample;
            }
            let count = |packet: &mut Packet, frames: Range<usize>| {
                packet.energy += sum(&squares[frames.clone()]);
                packet.centred_energy += sum(&centred[frames]);
            };
            let (packet, mut counted) = (&mut self.packet, 0);
            self.resampler.push(mix, |Output { position, sample, inputs_used }| {
                if packet.length == 0 {
                    packet.position = position;
                }
                packet.samples[usize::from(packet.length)] = sample;
                packet.length += 1;
                if usize::from(packet.length) == PACKET_SAMPLES {
                    count(packet, counted..inputs_used);
                    counted = inputs_used;
                    emit(packet);
                    packet.clear();
                }
            });
            count(packet, counted..mix.len());
        }
    }

    /// Returns the audio that has not filled a packet yet, marked as the last for now.
    pub fn flush(&mut self) -> Packet {
        let packet = Packet { last: true, ..self.packet };
        self.packet.clear();
        packet
    }
}
