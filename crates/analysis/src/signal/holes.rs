//! Finds holes: runs of zeros or of one held value, bare or under dither, with sound on both sides.
//!
//! A dropout breaks into sound at whatever point the wave has reached. A rest is faded or decays into, a gate closes on
//! what is already quiet, and a clipped top is held at the wave's own extreme.

use super::slice_buffer::SliceBuffer;
use crate::evidence::{Sign, Trace};
use std::ops::Range;

const SHORTEST_S: f64 = 0.00195;
const LONGEST_S: f64 = 1.005;

/// Each side of a hole is looked at over these lengths, from the hole outwards.
const EDGE_S: f64 = 0.0004;
const NEAR_S: f64 = 0.004;
const SIDE_S: f64 = 0.02;

/// No gate or edit leaves a hole shorter than this, so the sound around one may be quieter.
pub const BRIEF_S: f64 = 0.03;

/// After a stop, a seek or a loop, a host may send silence for this long while its buffers refill.
const SETTLING_S: f64 = 0.15;

/// The sound before a hole must have this share of the channel's recent power, and any sound the second share.
const LOUD_SHARE: f32 = 0.005;
const AUDIBLE_SHARE: f32 = 0.0002;

/// Sound under -75 dBFS has holes by rounding alone.
const LEAST_POWER: f32 = 3e-8;

/// Dither of 16 bits spreads a value over this, and over the second figure if its noise is shaped.
const DITHER_SPREAD: [f32; 2] = [2.1 / 32_768.0, 20.0 / 32_768.0];

/// A spread is taken for dither only if it is under this share of the recent RMS, and the sound before the hole is so
/// many times the spread.
const SPREAD_SHARE: f32 = 0.005;
const OVER_THE_SPREAD: f32 = 12.0;

/// The recent power forgets this share of itself in each slice.
const FORGETTING: f32 = 0.03;

/// The lengths above, in frames.
#[derive(Clone, Copy)]
pub struct HoleSizes {
    rate_hz: f32,
    shortest: usize,
    edge: usize,
    near: usize,
    side: usize,
    settling: i64,
}

/// One side of a hole.
#[derive(Clone, Copy)]
struct Side {
    power: f32,
    edge_power: f32,
    /// The sound keeps its level right up to the hole.
    is_abrupt: bool,
    /// The wave is far from the hole's value at the very edge.
    has_step: bool,
    /// Most of its samples differ from their neighbours, as those of a square wave or of stairs do not.
    is_lively: bool,
    /// It has samples both above the hole's value and below it.
    straddles: [bool; 2],
}

#[derive(Clone, Copy)]
struct OpenHole {
    first_frame: i64,
    value: f32,
    /// How far dither moves the samples from that value. It is 0 in a bare hole.
    spread: f32,
    /// This is `None` if nothing is known of what came before.
    before: Option<Side>,
}

/// What is known of one channel.
#[derive(Clone, Copy, Default)]
pub struct Holes {
    /// Frames before this one have been searched.
    next_frame: Option<i64>,
    /// No hole that begins before this frame counts.
    settled_frame: i64,
    open: Option<OpenHole>,
    recent_power: f32,
}

impl OpenHole {
    /// Returns the first of these frames that lies outside the hole.
    fn end_in(&self, samples: &[f32], frames: Range<usize>) -> Option<usize> {
        let is_inside = |sample: &f32| (sample - self.value).abs() <= self.spread;
        // With no early exit, the compiler tests a part in vector lanes.
        let parts = samples[frames.clone()].as_chunks::<32>().0.iter();
        let inside =
            parts.take_while(|part| part.iter().fold(true, |all, sample| all & is_inside(sample))).count();
        (frames.start + 32 * inside..frames.end).find(|&at| !is_inside(&samples[at]))
    }
}

impl HoleSizes {
    pub fn new(rate_hz: u32) -> Self {
        let frames = |seconds: f64| (seconds * f64::from(rate_hz)).round() as usize;
        Self {
            rate_hz: rate_hz as f32,
            shortest: frames(SHORTEST_S),
            edge: frames(EDGE_S).max(4),
            near: frames(NEAR_S),
            side: frames(SIDE_S),
            settling: frames(SETTLING_S) as i64,
        }
    }

    /// Returns how much of the slice before must be at hand.
    pub fn lead_frames(self) -> usize {
        2 * (self.side + self.shortest)
    }
}

impl Side {
    /// `sample` counts outwards from a hole that holds `value`.
    fn of(sample: impl Fn(usize) -> f32, value: f32, sizes: HoleSizes) -> Self {
        let mean_square = |frames: usize, of: &dyn Fn(usize) -> f32| {
            (0..frames).map(|n| of(n).powi(2)).sum::<f32>() / frames as f32
        };
        let (level, step) = (|n: usize| sample(n) - value, |n: usize| sample(n + 1) - sample(n));
        let near_step_power = mean_square(sizes.near, &step);
        let keeps_level = mean_square(sizes.edge, &level) > 0.15 * mean_square(sizes.near, &level);
        let keeps_slope =
            mean_square(sizes.edge, &step) > if value == 0.0 { 0.15 } else { 0.02 } * near_step_power;
        let all = || (0..sizes.side - 1).map(&level);
        Self {
            power: mean_square(sizes.side - 1, &sample),
            edge_power: mean_square(sizes.edge, &level),
            is_abrupt: keeps_level || keeps_slope || level(0).powi(2) > 0.5 * near_step_power,
            has_step: level(0).powi(2) > 0.1 * mean_square(sizes.near, &level),
            is_lively: 3 * (0..sizes.near).filter(|&n| step(n) == 0.0).count() < sizes.near,
            straddles: [
                all().any(|level| level > 0.002 * value.abs()),
                all().any(|level| level < -0.002 * value.abs()),
            ],
        }
    }
}

impl Holes {
    /// Says that the audio from `frame` on does not follow from that before it.
    pub fn cut(&mut self, frame: i64, sizes: HoleSizes) {
        self.settled_frame = frame.saturating_add(sizes.settling);
        if let Some(open) = &mut self.open {
            open.before = None;
        }
    }

    /// Searches a channel up to where the far side of a hole would still be at hand. The power and the peak are the
    /// slice's.
    pub fn search(
        &mut self,
        slice: &SliceBuffer,
        channel: usize,
        [power, peak]: [f32; 2],
        sizes: HoleSizes,
        mut emit: impl FnMut(Sign, Trace),
    ) {
        if power > LEAST_POWER {
            let share = if self.recent_power == 0.0 { 1.0 } else { FORGETTING };
            self.recent_power += share * (power - self.recent_power);
        }
        let (samples, first_frame) = slice.with_lead(channel);
        let dither = (SPREAD_SHARE * self.recent_power.sqrt()).clamp(DITHER_SPREAD[0], DITHER_SPREAD[1]);
        let end = samples.len().saturating_sub(sizes.side);
        let mut at = self.next_frame.map_or(0, |frame| (frame - first_frame).max(0) as usize);
        while at < end {
            if let Some(open) = self.open {
                let Some(after) = open.end_in(samples, at..end) else {
                    at = end;
                    break;
                };
                self.open = None;
                at = after;
                let length_s = (first_frame + after as i64 - open.first_frame) as f32 / sizes.rate_hz;
                let side = || Side::of(|n| samples[after + n], open.value, sizes);
                if let Some(sign) = self.sign_of(open, side, length_s) {
                    let in_slice = (first_frame + after as i64 - slice.first_frame()).max(0) as usize;
                    emit(sign, Trace { cover: slice.cover_of(in_slice..in_slice), amount: length_s });
                }
            } else if let Some(run) = Run::through(samples, at, sizes.shortest / 2, dither) {
                let Run { start, value, spread } = run;
                // The pauses of a quiet recording lie within the dither too, and sound dies away into those.
                let stands_out = |sample: &f32| (sample - value).abs() >= OVER_THE_SPREAD * spread;
                let is_a_top = peak > 0.0 && value.abs() >= peak - 2.0 * spread && value != 0.0;
                let is_known = start >= sizes.side
                    && !is_a_top
                    && samples[start - sizes.edge..start].iter().any(stands_out);
                let before = is_known.then(|| Side::of(|n| samples[start - 1 - n], value, sizes));
                self.open = Some(OpenHole { first_frame: first_frame + start as i64, value, spread, before });
                at += sizes.shortest / 2;
            } else {
                at += sizes.shortest / 2;
            }
        }
        self.next_frame = Some(first_frame + at as i64);
    }

    fn sign_of(&self, hole: OpenHole, after: impl Fn() -> Side, length_s: f32) -> Option<Sign> {
        let before = hole.before.filter(|_| hole.first_frame >= self.settled_frame)?;
        let audible_power = LEAST_POWER.max(AUDIBLE_SHARE * self.recent_power);
        if !(SHORTEST_S..=LONGEST_S).contains(&f64::from(length_s)) {
            return None;
        }
        let (after, is_brief) = (after(), f64::from(length_s) < BRIEF_S);
        // A long hole may end in a pause.
        let is_audible =
            before.power > audible_power && after.power > if is_brief { audible_power } else { 0.0 };
        let is_loud = before.power > LOUD_SHARE * self.recent_power;
        let is_extreme =
            hole.value != 0.0 && (0..2).any(|way| !before.straddles[way] && !after.straddles[way]);
        let breaks_in = before.is_abrupt && before.is_lively && after.is_abrupt && after.is_lively;
        // A codec smears the edges of a rest, so that they too sink into the spread at once.
        let is_sheer = hole.spread == 0.0
            || ((before.has_step || after.has_step)
                && after.edge_power > (0.5 * OVER_THE_SPREAD * hole.spread).powi(2));
        if breaks_in && is_sheer && is_audible && (is_loud || is_brief) && !is_extreme {
            Some(if after.has_step { Sign::Dropout } else { Sign::Break })
        } else {
            (hole.value == 0.0 && !is_brief).then_some(Sign::Rest)
        }
    }
}

/// Samples that stay within a spread of one value.
struct Run {
    start: usize,
    value: f32,
    spread: f32,
}

impl Run {
    /// Returns the run that holds the `length` samples from `at` on, if there is one.
    #[inline(always)]
    fn through(samples: &[f32], at: usize, length: usize, dither: f32) -> Option<Self> {
        // Sound hardly ever passes this first test.
        if (samples[at + length - 1] - samples[at]).abs() > 2.0 * dither {
            return None;
        }
        Self::examined(samples, at, length, dither)
    }

    #[inline(never)]
    fn examined(samples: &[f32], at: usize, length: usize, dither: f32) -> Option<Self> {
        let (first, part) = (samples[at], &samples[at..at + length]);
        let is_near = |sample: &f32| (sample - first).abs() <= 2.0 * dither;
        if !is_near(&part[length / 2]) || !part.iter().all(is_near) {
            return None;
        }
        let mean = part.iter().sum::<f32>() / length as f32;
        let is_bare = part.iter().all(|&sample| sample == first);
        let (value, spread) =
            if is_bare { (first, 0.0) } else { (if mean.abs() < dither { 0.0 } else { mean }, dither) };
        let is_outside = |sample: &f32| (sample - value).abs() > spread;
        let start = samples[..at].iter().rposition(is_outside).map_or(0, |before| before + 1);
        (!part.iter().any(is_outside)).then_some(Self { start, value, spread })
    }
}
