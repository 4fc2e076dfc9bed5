//! The faults that are planted, and some things like them that are none.

use super::excerpts::{Material, SECONDS, power};
use fastrand::Rng;
use loudline_rig::signal::{self, Audio};
use std::f64::consts::{SQRT_2, TAU};

pub struct Fault {
    pub name: &'static str,
    pub kind: &'static str,
    /// If this is false, the kind must not be raised.
    pub is_a_fault: bool,
    /// This returns `None` if the material has no place for it.
    pub plant: fn(&Material, &mut Rng) -> Option<Planted>,
}

pub struct Planted {
    pub file: Vec<u8>,
    pub place_s: Option<[f64; 2]>,
    /// The finding's message must have these.
    pub words: Option<&'static str>,
}

const fn fault(
    name: &'static str,
    kind: &'static str,
    plant: fn(&Material, &mut Rng) -> Option<Planted>,
) -> Fault {
    Fault { name, kind, is_a_fault: true, plant }
}

const fn no_fault(
    name: &'static str,
    kind: &'static str,
    plant: fn(&Material, &mut Rng) -> Option<Planted>,
) -> Fault {
    Fault { name, kind, is_a_fault: false, plant }
}

pub const FAULTS: [Fault; 19] = [
    fault("A dead channel in 5.1", "silent_channel", dead_channel),
    fault("A dropout to zero", "dropout", |material, random| dropout(material, random, false)),
    fault("A dropout with a held value", "dropout", |material, random| dropout(material, random, true)),
    no_fault("A rest with fades of 3 to 20 ms", "dropout", faded_rest),
    fault("Silence", "silence", silence),
    fault("DC", "dc_offset", dc_offset),
    fault("One side inverted throughout", "polarity", |material, random| inverted(material, random, None)),
    fault("The same, in wide stereo", "polarity", inverted_wide),
    fault("One side inverted for 10 to 16 s", "polarity", inverted_passage),
    fault("One side 7 to 15 dB down", "imbalance", lopsided),
    no_fault("A passage panned hard", "imbalance", panned_passage),
    no_fault("5.1 in its right order", "channel_order", |material, random| {
        reordered(material, random, [0, 1, 2, 3, 4, 5], None)
    }),
    fault("Film order", "channel_order", |material, random| {
        reordered(material, random, [0, 2, 1, 4, 5, 3], Some("L,C,R,Ls,Rs,LFE"))
    }),
    fault("C and LFE swapped", "channel_order", |material, random| {
        reordered(material, random, [0, 1, 3, 2, 4, 5], Some("L,R,LFE,C,Ls,Rs"))
    }),
    fault("C and R swapped", "channel_order", |material, random| {
        reordered(material, random, [0, 2, 1, 3, 4, 5], Some("L,C,R,LFE,Ls,Rs"))
    }),
    no_fault("An LFE filtered at 120 Hz", "lfe_bandwidth", |material, random| {
        reordered(material, random, [0, 1, 2, 3, 4, 5], None)
    }),
    fault("An LFE that is not filtered", "lfe_bandwidth", |material, random| {
        reordered(material, random, [0, 1, 2, 0, 4, 5], None)
    }),
    fault("An end cut off", "cut_off", cut_off),
    no_fault("A fade of 0.5 to 4 s", "cut_off", faded_out),
];

fn whole(material: &Material, audio: Audio, random: &mut Rng) -> Option<Planted> {
    Some(Planted { file: material.file(&material.dithered(audio, random)), place_s: None, words: None })
}

/// Returns true if every channel is within `below_db` of its mean level over `length_s` from `from_s`.
fn sounds(material: &Material, from_s: f64, length_s: f64, below_db: f64) -> bool {
    let frames = material.frame_at(from_s)..material.frame_at(from_s + length_s);
    material
        .stereo
        .iter()
        .all(|channel| power(&channel[frames.clone()]) > 10_f64.powf(-below_db / 10.0) * power(channel))
}

/// Finds a place of this length with sound just before it and just after it.
fn place_in_sound(material: &Material, length_s: f64, random: &mut Rng) -> Option<[f64; 2]> {
    let mut starts =
        std::iter::repeat_with(|| 1.0 + random.f64() * (SECONDS as f64 - 2.0 - length_s)).take(30);
    let start = starts
        .find(|&s| sounds(material, s - 0.02, 0.02, 20.0) && sounds(material, s + length_s, 0.02, 20.0))?;
    Some([start, start + length_s])
}

/// Runs two second-order Butterworth filters in turn.
fn low_passed(samples: &[f32], hz: f64, rate_hz: u32) -> Vec<f32> {
    let k = (TAU * hz / f64::from(rate_hz) / 2.0).tan();
    let norm = 1.0 + SQRT_2 * k + k * k;
    let (b, a1, a2) = (k * k / norm, 2.0 * (k * k - 1.0) / norm, (1.0 - SQRT_2 * k + k * k) / norm);
    let mut states = [[0.0; 2]; 2];
    let mut filtered = Vec::new();
    for &sample in samples {
        let mut value = f64::from(sample);
        for state in &mut states {
            let out = b * value + state[0];
            *state = [2.0 * b * value - a1 * out + state[1], b * value - a2 * out];
            value = out;
        }
        filtered.push(value as f32);
    }
    filtered
}

/// Builds 5.1 with the excerpt in front and, quieter and later, behind; the other excerpt is the centre.
fn surround(material: &Material) -> Audio {
    let [left, right] = [&material.stereo[0], &material.stereo[1]];
    let behind = |front: &Vec<f32>| {
        let late =
            std::iter::repeat_n(0.0, material.frame_at(0.02)).chain(front.iter().map(|sample| 0.3 * sample));
        late.take(front.len()).collect()
    };
    vec![
        left.clone(),
        right.clone(),
        material.other.clone(),
        low_passed(left, 120.0, material.rate_hz),
        behind(left),
        behind(right),
    ]
}

fn dead_channel(material: &Material, random: &mut Rng) -> Option<Planted> {
    let mut audio = surround(material);
    audio[[0, 1, 2, 4, 5][random.usize(..5)]].fill(0.0);
    whole(material, audio, random)
}

fn reordered(
    material: &Material,
    random: &mut Rng,
    order: [usize; 6],
    words: Option<&'static str>,
) -> Option<Planted> {
    let audio = surround(material);
    Some(Planted { words, ..whole(material, order.map(|channel| audio[channel].clone()).into(), random)? })
}

fn dropout(material: &Material, random: &mut Rng, holds: bool) -> Option<Planted> {
    let place = place_in_sound(material, 0.002 * 500_f64.powf(random.f64()), random)?;
    let mut audio = material.dithered(material.stereo.clone(), random);
    let frames = material.frame_at(place[0])..material.frame_at(place[1]);
    for channel in &mut audio[[0..1, 1..2, 0..2][random.usize(..3)].clone()] {
        let value = if holds { channel[frames.start - 1] } else { 0.0 };
        channel[frames.clone()].fill(value);
    }
    Some(Planted { file: material.file(&audio), place_s: Some(place), words: None })
}

/// Returns the excerpt with a gain for each second of it, and no dither.
fn shaped(material: &Material, gain: impl Fn(usize, f64) -> f64) -> Audio {
    let seconds = |frame: usize| frame as f64 / f64::from(material.rate_hz);
    let shape = |(side, channel): (usize, &Vec<f32>)| {
        channel.iter().enumerate().map(|(frame, sample)| sample * gain(side, seconds(frame)) as f32).collect()
    };
    material.stereo.iter().enumerate().map(shape).collect()
}

fn faded_rest(material: &Material, random: &mut Rng) -> Option<Planted> {
    let ([start, end], fade_s) =
        (place_in_sound(material, 0.02 + 0.8 * random.f64(), random)?, 0.003 + 0.017 * random.f64());
    let audio = shaped(material, |_, s| ((start - s).max(s - end) / fade_s).clamp(0.0, 1.0));
    Some(Planted { file: material.file(&audio), place_s: Some([start, end]), words: None })
}

fn silence(material: &Material, random: &mut Rng) -> Option<Planted> {
    let [start, end] = place_in_sound(material, 3.1 + 5.0 * random.f64(), random)?;
    let audio = shaped(material, |_, s| f64::from(!(start..end).contains(&s)));
    Some(Planted { file: material.file(&audio), place_s: Some([start, end]), words: None })
}

fn dc_offset(material: &Material, random: &mut Rng) -> Option<Planted> {
    let (mut audio, offset) =
        (material.stereo.clone(), signal::amplitude(-49.0 + 20.0 * random.f64()) as f32);
    let offset = if random.bool() { offset } else { -offset };
    audio[random.usize(..2)].iter_mut().for_each(|sample| *sample += offset);
    whole(material, audio, random)
}

/// Returns true if the sides have so little in common that either polarity is wide stereo.
fn is_wide(material: &Material, [start, end]: [f64; 2]) -> bool {
    let [left, right] =
        [0, 1].map(|side| &material.stereo[side][material.frame_at(start)..material.frame_at(end)]);
    let product =
        left.iter().zip(right).map(|(left, right)| f64::from(left * right)).sum::<f64>() / left.len() as f64;
    product < 0.4 * (power(left) * power(right)).sqrt()
}

fn inverted_wide(material: &Material, random: &mut Rng) -> Option<Planted> {
    is_wide(material, [0.0, SECONDS as f64])
        .then(|| whole(material, shaped(material, |side, _| [1.0, -1.0][side]), random))?
}

fn inverted(material: &Material, random: &mut Rng, place_s: Option<[f64; 2]>) -> Option<Planted> {
    if is_wide(material, place_s.unwrap_or([0.0, SECONDS as f64])) {
        return None;
    }
    let is_inverted =
        |side, s: f64| side == 1 && place_s.is_none_or(|[start, end]| (start..end).contains(&s));
    let audio = shaped(material, |side, s| if is_inverted(side, s) { -1.0 } else { 1.0 });
    Some(Planted { place_s, ..whole(material, audio, random)? })
}

fn inverted_passage(material: &Material, random: &mut Rng) -> Option<Planted> {
    let place = place_in_sound(material, 10.0 + 6.0 * random.f64(), random)?;
    inverted(material, random, Some(place))
}

fn lopsided(material: &Material, random: &mut Rng) -> Option<Planted> {
    let (low, apart_db) = (random.usize(..2), 7.0 + 8.0 * random.f64());
    let gain = signal::amplitude(-apart_db)
        * (power(&material.stereo[1 - low]) / power(&material.stereo[low])).sqrt();
    whole(material, shaped(material, |side, _| if side == low { gain } else { 1.0 }), random)
}

fn panned_passage(material: &Material, random: &mut Rng) -> Option<Planted> {
    let [start, end] = place_in_sound(material, 3.0 + 9.0 * random.f64(), random)?;
    whole(
        material,
        shaped(material, |side, s| if (start..end).contains(&s) { [SQRT_2, 0.0][side] } else { 1.0 }),
        random,
    )
}

fn cut_off(material: &Material, random: &mut Rng) -> Option<Planted> {
    let mut ends = std::iter::repeat_with(|| 11.0 + 12.0 * random.f64()).take(30);
    let end_s = ends.find(|&s| sounds(material, s - 0.1, 0.1, 6.0))?;
    let audio = signal::part(&material.stereo, 0..material.frame_at(end_s));
    Some(Planted { place_s: Some([end_s; 2]), ..whole(material, audio, random)? })
}

fn faded_out(material: &Material, random: &mut Rng) -> Option<Planted> {
    let (end_s, fade_s) = (15.0 + 8.0 * random.f64(), 0.5 + 3.5 * random.f64());
    let audio = shaped(material, |_, s| ((end_s - s) / fade_s).clamp(0.0, 1.0));
    whole(material, signal::part(&audio, 0..material.frame_at(end_s)), random)
}
