//! Finds Dolby and DTS data that travels as PCM. Measured as sound, it is loud noise.

use crate::FileError;
use crate::track::Block;
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use loudline_analysis::findings::{Reason, Remedy};

/// Chance can make one mark. A stream makes several in this time: the longest burst is 15,360 frames.
const MARKS_NEEDED: usize = 3;
const WITHIN_FRAMES: u64 = 32_768;

struct Preamble {
    name: &'static str,
    words: [f32; 2],
    /// What the next 16-bit word holds under a mask. A clipped wave can look like DTS's first two.
    third: Option<MaskedWord>,
}

struct MaskedWord {
    mask: u16,
    value: u16,
}

/// Returns a word as a decoder hands it on.
const fn sample(word: u32, bits: u32) -> f32 {
    (word << (32 - bits)).cast_signed() as f32 / 2_147_483_648.0
}

const fn burst(bits: u32, first: u32, second: u32) -> Preamble {
    let name = "IEC 61937 or SMPTE 337 data (such as Dolby Digital or Dolby E)";
    Preamble { name, words: [sample(first, bits), sample(second, bits)], third: None }
}

const fn dts(first: u32, second: u32, mask: u16, value: u16) -> Preamble {
    Preamble {
        name: "DTS data",
        words: [sample(first, 16), sample(second, 16)],
        third: Some(MaskedWord { mask, value }),
    }
}

/// The last three have the bytes of each word swapped.
const PREAMBLES: [Preamble; 8] = [
    burst(16, 0xf872, 0x4e1f),
    burst(20, 0x6_f872, 0x5_4e1f),
    burst(24, 0x96_f872, 0xa5_4e1f),
    dts(0x7ffe, 0x8001, 0xfc00, 0xfc00),
    dts(0x1fff, 0xe800, 0xfff0, 0x07f0),
    burst(16, 0x72f8, 0x1f4e),
    dts(0xfe7f, 0x0180, 0x00fc, 0x00fc),
    dts(0xff1f, 0x00e8, 0xf0ff, 0xf007),
];

/// This many samples are tested for a first word at once.
const RUN: usize = 64;

pub struct BurstWatch {
    level: Level,
    frames: u64,
    /// For each channel, the frames at which it lately had a mark.
    marks: Vec<Vec<u64>>,
}

impl BurstWatch {
    pub fn new(channels: usize) -> Self {
        Self { level: Level::new(), frames: 0, marks: vec![Vec::new(); channels] }
    }

    pub fn take(&mut self, block: &Block, rate_hz: u32) -> Result<(), FileError> {
        dispatch!(self.level, simd => self.scan(simd, block, rate_hz))?;
        self.frames += block[0].len() as u64;
        Ok(())
    }

    #[inline(always)]
    fn scan<S: Simd>(&mut self, simd: S, block: &Block, rate_hz: u32) -> Result<(), FileError> {
        for (channel, samples) in block.iter().enumerate() {
            for (number, run) in samples.chunks(RUN).enumerate() {
                if !may_hold_a_first_word(simd, run) {
                    continue;
                }
                for (frame, &sample) in (number * RUN..).zip(run) {
                    if !PREAMBLES.iter().any(|known| known.words[0] == sample) {
                        continue;
                    }
                    if let Some(preamble) = PREAMBLES.iter().find(|known| known.is_at(block, channel, frame))
                    {
                        self.mark(preamble, channel, self.frames + frame as u64, rate_hz)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn mark(
        &mut self,
        preamble: &Preamble,
        channel: usize,
        frame: u64,
        rate_hz: u32,
    ) -> Result<(), FileError> {
        let marks = &mut self.marks[channel];
        marks.retain(|&earlier| frame - earlier <= WITHIN_FRAMES);
        marks.push(frame);
        if marks.len() < MARKS_NEEDED {
            return Ok(());
        }
        let from_s = marks[0] as f64 / f64::from(rate_hz);
        let reason = format!("from {from_s:.2} s it holds {}, not sound; decode that first", preamble.name);
        Err(FileError::Unsupported(Reason::from(reason).cleared_by(Remedy::PickOtherChannels)))
    }
}

#[inline(always)]
fn may_hold_a_first_word<S: Simd>(simd: S, run: &[f32]) -> bool {
    let Ok(run) = <&[f32; RUN]>::try_from(run) else { return true };
    let mut found = S::f32s::splat(simd, 0.0).simd_eq(1.0);
    for lanes in run.chunks_exact(S::f32s::LEN) {
        let samples = S::f32s::from_slice(simd, lanes);
        for preamble in &PREAMBLES {
            found |= samples.simd_eq(preamble.words[0]);
        }
    }
    found.any_true()
}

impl Preamble {
    fn is_at(&self, block: &Block, channel: usize, frame: usize) -> bool {
        let at = |channel: usize, frame: usize| block.get(channel)?.get(frame).copied();
        if at(channel, frame) != Some(self.words[0]) {
            return false;
        }
        let goes_on = |second: Option<f32>, third: Option<f32>| {
            let word = third.map_or(0, |third| (third * 32_768.0) as i16).cast_unsigned();
            second == Some(self.words[1])
                && self.third.as_ref().is_none_or(|next| word & next.mask == next.value)
        };
        // With only one channel of a pair, the silence before a burst has to stand for its second word.
        let follows_silence = self.third.is_none() && block[channel][..frame].ends_with(&[0.0; 4]);
        let in_pair = goes_on(at(channel + 1, frame), at(channel, frame + 1));
        let in_one_channel = goes_on(at(channel, frame + 1), at(channel, frame + 2));
        in_pair || in_one_channel || (follows_silence && block.len() == 1)
    }
}
