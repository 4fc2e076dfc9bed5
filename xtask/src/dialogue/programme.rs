//! A programme in which the place of every utterance is known.

use super::parts::{RATE_HZ, Voice};
use loudline_rig::reference::{self, Loudness};
use loudline_rig::signal::{self, Audio};
use std::ops::Range;

const SPEECH_LUFS: f64 = -30.0;

/// From one utterance to the next. It is no multiple of the meter's 100 ms.
const BETWEEN_S: f64 = 5.037;

/// How long the room takes to fall by 60 dB. Its sound has as much energy as the direct one.
const REVERBERATION_S: f64 = 0.8;

#[derive(Clone, Copy)]
pub enum Scene {
    Alone,
    /// Music throughout, under the speech.
    OverBed {
        under_lu: f64,
    },
    /// Music over the speech, which stops short of it on both sides.
    Cues {
        over_lu: f64,
        pause_s: f64,
    },
    /// Alone, with the second line 12 LU over the others.
    Shout,
    Reverberant,
}

pub struct Programme {
    /// Stereo, or 5.1 with the speech in the centre.
    pub audio: Audio,
    /// The speech alone, at [`RATE_HZ`].
    pub stem: Audio,
    pub rate_hz: u32,
    spans_s: Vec<Range<f64>>,
}

fn frames(seconds: f64) -> usize {
    (seconds * f64::from(RATE_HZ)).round() as usize
}

fn weights(channels: usize) -> &'static [f64] {
    if channels == 6 { &[1.0, 1.0, 1.0, 0.0, 1.41, 1.41] } else { &[1.0; 2] }
}

/// `audio` on a bus, by each channel's source and gain, at a mean loudness of `lufs`.
fn placed(audio: &Audio, routes: &[(usize, f32)], lufs: f64) -> Audio {
    let route = |&(source, gain): &(usize, f32)| audio[source].iter().map(|x| x * gain).collect();
    let bus: Audio = routes.iter().map(route).collect();
    let length_s = bus[0].len() as f64 / f64::from(RATE_HZ);
    let power = Loudness::weighted(&bus, RATE_HZ, weights(bus.len())).power(0.0, length_s);
    signal::scaled(&bus, signal::amplitude(lufs - reference::lufs(power.unwrap_or(f64::NAN))))
}

/// The room is noise that dies away. The result is longer by its tail.
fn in_a_room(dry: &[f32]) -> Vec<f32> {
    let length = frames(REVERBERATION_S);
    let decay = |(n, x): (usize, f32)| x * signal::amplitude(-60.0 * n as f64 / length as f64) as f32;
    let mut room: Vec<f32> = signal::noise(1, length).into_iter().enumerate().map(decay).collect();
    room[0] = room.iter().map(|x| x * x).sum::<f32>().sqrt();
    signal::convolved(dry, &room)
}

fn add(bus: &mut Audio, start: usize, part: Audio) {
    for (bus, part) in bus.iter_mut().zip(part) {
        bus[start..].iter_mut().zip(part).for_each(|(sum, x)| *sum += x);
    }
}

impl Programme {
    /// The music is taken from `music_from_s` on, and goes round as often as it must.
    pub fn new(
        voice: &Voice,
        (music, music_from_s): (&Audio, f64),
        scene: Scene,
        (rate_hz, channels): (u32, usize),
    ) -> Self {
        let (speech_routes, music_routes): (&[_], &[_]) = if channels == 6 {
            (
                &[(0, 0.0), (0, 0.0), (0, 1.0), (0, 0.0), (0, 0.0), (0, 0.0)],
                &[(0, 1.0), (1, 1.0), (0, 0.3), (0, 0.1), (0, 0.5), (1, 0.5)],
            )
        } else {
            (&[(0, 1.0); 2], &[(0, 1.0), (1, 1.0)])
        };
        let speech_frames: usize = voice.utterances.iter().map(Vec::len).sum();
        let length = speech_frames + (voice.utterances.len() + 1) * frames(BETWEEN_S);
        let mut stem = vec![vec![0.0; length]; channels];
        let passage = |span: Range<usize>, over_lu: f64| {
            let looped = |channel: &Vec<f32>| {
                let from = frames(music_from_s);
                signal::faded(
                    span.clone().map(|n| channel[(from + n) % channel.len()]).collect(),
                    frames(0.01),
                )
            };
            placed(&music.iter().map(looped).collect(), music_routes, SPEECH_LUFS + over_lu)
        };

        let (mut start, mut spans) = (frames(BETWEEN_S), Vec::new());
        for (n, utterance) in voice.utterances.iter().enumerate() {
            let (sound, lufs) = match scene {
                Scene::Shout if n == 1 => (utterance.clone(), SPEECH_LUFS + 12.0),
                Scene::Reverberant => (in_a_room(utterance), SPEECH_LUFS),
                _ => (utterance.clone(), SPEECH_LUFS),
            };
            add(&mut stem, start, placed(&vec![sound], speech_routes, lufs));
            spans.push(start..start + utterance.len());
            start += utterance.len() + frames(BETWEEN_S);
        }
        let mut audio = stem.clone();
        match scene {
            Scene::Alone | Scene::Shout | Scene::Reverberant => {}
            Scene::OverBed { under_lu } => add(&mut audio, 0, passage(0..length, -under_lu)),
            Scene::Cues { over_lu, pause_s } => {
                for from in [0].into_iter().chain(spans.iter().map(|span| span.end)) {
                    let span = from + frames(pause_s)..from + frames(BETWEEN_S - pause_s);
                    add(&mut audio, span.start, passage(span, over_lu));
                }
            }
        }
        let seconds = |frame: usize| frame as f64 / f64::from(RATE_HZ);
        Self {
            audio: signal::resampled(&audio, RATE_HZ, rate_hz),
            stem,
            rate_hz,
            spans_s: spans.into_iter().map(|span| seconds(span.start)..seconds(span.end)).collect(),
        }
    }

    /// The loudness of the whole mix over the known spans of speech.
    pub fn dialogue_lufs(&self) -> f64 {
        lufs_over(&self.audio, self.rate_hz, &self.spans_s)
    }
}

pub fn lufs_over(audio: &Audio, rate_hz: u32, spans_s: &[Range<f64>]) -> f64 {
    let loudness = Loudness::weighted(audio, rate_hz, weights(audio.len()));
    let length_s = |span: &Range<f64>| span.end - span.start;
    let energy = |span| length_s(span) * loudness.power(span.start, span.end).unwrap_or(f64::NAN);
    reference::lufs(spans_s.iter().map(energy).sum::<f64>() / spans_s.iter().map(length_s).sum::<f64>())
}
