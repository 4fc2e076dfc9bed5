//! From the model's probability for each 32 ms to stretches of speech.
//!
//! After music the model is slow to hear a voice, and after a voice it goes on hearing one in the
//! music. So the model says that there is speech, and the level says where that begins and ends.

use std::collections::VecDeque;
use std::ops::Range;

/// These are probabilities of speech. A voice begins at `LIKELY` and lasts until it falls under `OVER`.
const CERTAIN: f32 = 0.997;
const LIKELY: f32 = 0.9;
const OVER: f32 = 0.6;
const UNLIKELY: f32 = 0.1;
const RULED_OUT: f32 = 0.05;

/// These are counts of windows. Less than a syllable is a false alarm, and a pause for breath belongs to the
/// speech around it.
const SHORTEST: u64 = 5;
const LONGEST_PAUSE: u64 = 25;
const LONGEST_LEAD: u64 = 48;
const LONGEST_DOUBT: u64 = 16;
const LONGEST_IDLE: u64 = 30;

/// After this many more windows, nothing can change a window's decision.
const SETTLING: u64 = LONGEST_LEAD + LONGEST_DOUBT + 4;
pub const REMEMBERED: u64 = 2 * SETTLING;

/// These are levels relative to the voice's loudest window. Above `OTHER_SOUND_DB` something else may have begun.
const OTHER_SOUND_DB: f32 = 4.0;
const QUIETEST_CERTAIN_DB: f32 = -20.0;
const LIKELY_DB: Range<f32> = -8.0..0.0;
const LEAD_DB: Range<f32> = -10.0..11.0;
const LOUDEST_RULED_OUT_LEAD_DB: f32 = 6.0;
const FORGETTING_DB_PER_WINDOW: f32 = 0.026;

#[derive(Clone, Copy)]
pub struct Heard {
    pub probability: f32,
    /// The level of all channels, from any fixed reference.
    pub level_db: f32,
}

/// What the model is to do with its memory of the audio so far.
#[derive(Clone, Copy, PartialEq, Eq)]
#[must_use]
pub enum Memory {
    Keep,
    Clear,
}

struct Voice {
    since: u64,
    likely_windows: u64,
    was_too_loud: bool,
}

struct Phrase {
    windows: Range<u64>,
    loudest_db: f32,
}

#[derive(Default)]
pub struct Segments {
    windows: u64,
    /// The recent windows, from the latest back.
    recent: VecDeque<Heard>,
    idle_windows: u64,
    voice: Option<Voice>,
    loudest_db: f32,
    /// The stretches that are recent enough to be asked about.
    speech: VecDeque<Phrase>,
}

impl Segments {
    pub fn push(&mut self, heard: Heard) -> Memory {
        let now = self.windows;
        self.windows += 1;
        self.recent.truncate(REMEMBERED as usize);
        self.recent.push_front(heard);
        self.speech.pop_front_if(|first| first.windows.end + REMEMBERED < now);
        if self.voice.is_none() && heard.probability >= LIKELY {
            self.voice = Some(Voice { since: now, likely_windows: 0, was_too_loud: false });
            if !self.continues_at(now) {
                self.loudest_db = heard.level_db;
            }
        }
        self.idle_windows += 1;
        let goes_on = match self.voice {
            Some(_) => self.follow_voice(heard),
            None => self.idle_windows < LONGEST_IDLE || heard.probability >= UNLIKELY,
        };
        if goes_on {
            return Memory::Keep;
        }
        self.voice = None;
        self.idle_windows = 0;
        Memory::Clear
    }

    /// Follows the present voice. Returns false once it is over, or if the model should judge a louder sound
    /// afresh.
    fn follow_voice(&mut self, Heard { probability, level_db }: Heard) -> bool {
        let Some(voice) = self.voice.as_mut().filter(|_| probability >= OVER) else { return false };
        let is_new = voice.likely_windows < SHORTEST;
        let is_too_loud = !is_new && level_db > self.loudest_db + OTHER_SOUND_DB;
        let was_too_loud = std::mem::replace(&mut voice.was_too_loud, is_too_loud);
        if is_too_loud || probability < LIKELY {
            return !(is_too_loud && was_too_loud);
        }
        let is_certain = probability >= CERTAIN;
        if is_certain || is_new {
            self.loudest_db = self.loudest_db.max(level_db);
        }
        self.loudest_db -= FORGETTING_DB_PER_WINDOW;
        voice.likely_windows += 1;
        let under_db = level_db - self.loudest_db;
        let fits = if is_certain { under_db >= QUIETEST_CERTAIN_DB } else { LIKELY_DB.contains(&under_db) };
        if fits && voice.likely_windows >= SHORTEST {
            let since = voice.since.max(self.windows.saturating_sub(LONGEST_DOUBT));
            self.mark_from(since);
        }
        true
    }

    fn continues_at(&self, window: u64) -> bool {
        self.speech.back().is_some_and(|last| window <= last.windows.end + LONGEST_PAUSE)
    }

    fn mark_from(&mut self, since: u64) {
        let continued = self.continues_at(since).then(|| self.speech.pop_back()).flatten();
        let start = continued.map_or_else(|| self.true_start(since), |last| last.windows.start);
        self.speech.push_back(Phrase { windows: start..self.windows, loudest_db: self.loudest_db });
    }

    /// Goes back from where the model noticed a voice, for as long as the level is mostly that voice's.
    fn true_start(&self, noticed: u64) -> u64 {
        const HIT: i32 = 2;
        const MOST_MISSES: i32 = 6;
        let (mut start, mut misses) = (noticed, 0);
        for window in (noticed.saturating_sub(LONGEST_LEAD)..noticed).rev() {
            let Some(Heard { probability, level_db }) = self.heard(window) else { break };
            let under_db = level_db - self.loudest_db;
            let limit_db = if probability < RULED_OUT { LOUDEST_RULED_OUT_LEAD_DB } else { LEAD_DB.end };
            misses += if under_db >= LEAD_DB.start { -HIT } else { 1 };
            if under_db > limit_db || misses > MOST_MISSES {
                break;
            }
            if misses < 0 {
                start = window;
                misses = 0;
            }
        }
        start
    }

    fn heard(&self, window: u64) -> Option<Heard> {
        self.recent.get(self.windows.checked_sub(window + 1)? as usize).copied()
    }

    pub fn is_settled(&self, window: u64) -> bool {
        window + SETTLING < self.windows
    }

    /// Returns true if a slice is speech, going by its first, middle and last windows. One that has not been
    /// heard yet is taken to be like the latest. A slice that speech shares with a louder sound does not count.
    pub fn is_speech(&self, [first, middle, last]: [u64; 3]) -> bool {
        let middle = middle.min(self.windows.saturating_sub(1));
        self.speech.iter().any(|Phrase { windows, loudest_db }| {
            let mut others = (first..=last).filter(|n| !windows.contains(n)).filter_map(|n| self.heard(n));
            (windows.start..=windows.end).contains(&middle)
                && others.all(|other| other.level_db <= loudest_db + OTHER_SOUND_DB)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Returns the windows that count as speech, after parts of so many windows, a probability and a level.
    fn speech(parts: &[(usize, f32, f32)]) -> Vec<u64> {
        let mut segments = Segments::default();
        for &(windows, probability, level_db) in parts {
            (0..windows).for_each(|_| _ = segments.push(Heard { probability, level_db }));
        }
        (0..segments.windows).filter(|&window| segments.is_speech([window; 3])).collect()
    }

    #[test]
    fn speech_begins_with_its_level_and_ends_before_the_bed_that_follows() {
        let parts = [(20, 0.0, -35.0), (10, 0.4, -20.0), (30, 1.0, -20.0), (20, 0.96, -35.0)];
        assert_eq!(speech(&parts), Vec::from_iter(20..=60));
    }

    #[test]
    fn a_louder_sound_straight_after_speech_is_left_out_and_a_breath_is_not() {
        let parts = [(20, 1.0, -20.0), (15, 0.0, -70.0), (20, 1.0, -20.0), (2, 1.0, -5.0), (20, 0.3, -5.0)];
        assert_eq!(speech(&parts), Vec::from_iter(0..55));
    }

    #[test]
    fn a_voice_that_is_raised_is_still_speech_and_a_blip_is_not() {
        assert_eq!(speech(&[(20, 1.0, -30.0), (20, 1.0, -15.0)]), Vec::from_iter(0..40));
        assert_eq!(speech(&[(10, 0.0, -20.0), (4, 1.0, -20.0), (10, 0.0, -20.0)]), [0_u64; 0]);
    }
}
