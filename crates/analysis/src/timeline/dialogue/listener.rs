//! Cuts the feed into windows of 32 ms, and gives the clues that each holds. No clue depends on the programme's gain.

use super::model::{Encoded, Encoder, MEMORY, Memory, WINDOW};
use super::{Packet, sum};
use fearless_simd::Level;
use loudline_engine::dsp::simd_level;

/// Each window is scaled by the recent level, which makes the model's input the same whatever the
/// programme's gain. That level rises slowly, so a voice still stands out from the bed before it.
const TARGET_RMS: f32 = 0.03;
const MOST_OVER_TARGET: f32 = 8.0;
/// The share of the way up that the level goes in a window, and what a fall leaves of it.
const LEVEL_RISE: f32 = 0.03;
const LEVEL_DECAY: f32 = 0.95;

/// After music the model is slow to hear a voice. So its memory is cleared after this many windows under these odds.
const LONGEST_IDLE: u32 = 30;
const IDLE_LOG_ODDS: f32 = -1.0;
/// After a voice it goes on hearing one in the music. So a second memory is cleared this often, whatever it hears.
const SHORT_MEMORY: u64 = 16;

/// These bins of 62.5 Hz are the edges of bands, from narrow at the bottom to wide at the top.
const BAND_EDGES: [usize; 13] = [1, 3, 5, 7, 10, 14, 19, 26, 35, 47, 64, 88, 120];
const BANDS: usize = BAND_EDGES.len() - 1;

/// A level further than this under the recent peak counts as silence. The peak is forgotten at this speed.
const DEPTH_DB: f32 = 50.0;
const FORGETTING_DB_PER_WINDOW: f32 = 0.05;

pub const CLUES: usize = 2 * MEMORY + 8 + BANDS;

pub struct Heard {
    /// The model's inner values and log odds, and then how the level moves, as a whole and in each band.
    pub clues: [f32; CLUES],
    /// The energy of all channels.
    pub energy: f32,
}

/// The levels of the windows so far, in dB from any fixed reference.
struct Levels {
    peak: f32,
    last: f32,
    quick_mean: f32,
    slow_mean: f32,
    band_means: [f32; BANDS],
}

pub struct Listener {
    simd: Level,
    encoder: Encoder,
    memory: Memory,
    short_memory: Memory,
    window: Vec<f32>,
    energy: f32,
    centred_energy: f32,
    windows: u64,
    idle_windows: u32,
    recent_rms: f32,
    /// There are none until the first sound.
    levels: Option<Levels>,
}

fn db(energy: f32) -> f32 {
    10.0 * energy.max(f32::MIN_POSITIVE).log10()
}

impl Levels {
    /// Returns the window's level against the earlier ones, and then each band's against its own mean.
    fn follow(&mut self, level_db: f32, bands_db: [f32; BANDS]) -> ([f32; 4], [f32; BANDS]) {
        self.peak = level_db.max(self.peak - FORGETTING_DB_PER_WINDOW);
        let floor_db = self.peak - DEPTH_DB;
        let level_db = level_db.max(floor_db);
        let steps_db = [self.peak, self.last, self.quick_mean, self.slow_mean]
            .map(|other| level_db - other.max(floor_db));
        self.last = level_db;
        self.quick_mean = level_db - steps_db[2] * 0.9;
        self.slow_mean = level_db - steps_db[3] * 0.99;
        let mut band_steps_db = [0.0; BANDS];
        for ((step, mean), band_db) in band_steps_db.iter_mut().zip(&mut self.band_means).zip(bands_db) {
            let band_db = band_db.max(floor_db);
            *step = band_db - mean.max(floor_db);
            *mean = band_db - *step * 0.94;
        }
        (steps_db, band_steps_db)
    }
}

impl Listener {
    pub fn new() -> Self {
        Self {
            simd: simd_level(),
            encoder: Encoder::new(),
            memory: Memory::EMPTY,
            short_memory: Memory::EMPTY,
            window: Vec::new(),
            energy: 0.0,
            centred_energy: 0.0,
            windows: 0,
            idle_windows: 0,
            recent_rms: 0.0,
            levels: None,
        }
    }

    /// The packet must follow the one before.
    pub fn push(&mut self, packet: &Packet, mut emit: impl FnMut(&Heard)) {
        let mut samples = &packet.samples[..usize::from(packet.length)];
        while !samples.is_empty() {
            let (part, rest) = samples.split_at(samples.len().min(WINDOW - self.window.len()));
            self.window.extend_from_slice(part);
            let share = part.len() as f32 / f32::from(packet.length);
            self.energy += share * packet.energy;
            self.centred_energy += share * packet.centred_energy;
            if self.window.len() == WINDOW {
                emit(&self.end_window());
            }
            samples = rest;
        }
    }

    fn end_window(&mut self) -> Heard {
        let (energy, centred_energy) =
            (std::mem::take(&mut self.energy), std::mem::take(&mut self.centred_energy));
        let encoded = self.encode();
        let [log_odds, short_log_odds, short_age] = self.remember(&encoded);
        let off_centre_db = if energy > 0.0 { db(1.0 - centred_energy / energy).max(-25.0) } else { -25.0 };
        let whole = sum(&encoded.spectrum).max(f32::MIN_POSITIVE);
        let bands_db = std::array::from_fn(|band| {
            db(centred_energy * (sum(&encoded.spectrum[BAND_EDGES[band]..BAND_EDGES[band + 1]]) / whole))
        });
        if energy > 0.0 && self.levels.is_none() {
            let silence_db = db(0.0);
            let (level_db, band_means) =
                if self.windows > 1 { (silence_db, [silence_db; BANDS]) } else { (db(energy), bands_db) };
            self.levels = Some(Levels {
                peak: level_db,
                last: level_db,
                quick_mean: level_db,
                slow_mean: level_db,
                band_means,
            });
        }
        let (steps_db, band_steps_db) = match &mut self.levels {
            Some(levels) => levels.follow(db(energy), bands_db),
            None => ([-DEPTH_DB, 0.0, 0.0, 0.0], [0.0; BANDS]),
        };
        let of_model = encoded.features.into_iter().map(f32::sqrt).chain(self.memory.output);
        let others = [log_odds, short_log_odds, short_age, off_centre_db]
            .into_iter()
            .chain(steps_db)
            .chain(band_steps_db);
        let mut clues = [0.0; CLUES];
        for (clue, value) in clues.iter_mut().zip(of_model.chain(others)) {
            *clue = value;
        }
        Heard { clues, energy }
    }

    fn encode(&mut self) -> Encoded {
        let mean = sum(&self.window) / WINDOW as f32;
        let scaled: [f32; WINDOW] = std::array::from_fn(|n| self.window[n] - mean);
        self.window.clear();
        let rms = (sum(&scaled.map(|x| x * x)) / WINDOW as f32).sqrt();
        let followed = if rms > self.recent_rms {
            self.recent_rms + (rms - self.recent_rms) * LEVEL_RISE
        } else {
            self.recent_rms * LEVEL_DECAY
        };
        self.recent_rms = followed.max(rms / MOST_OVER_TARGET).max(1e-9);
        let gain = TARGET_RMS / self.recent_rms;
        self.encoder.encode(self.simd, &scaled.map(|x| x * gain))
    }

    /// Returns the log odds of speech by each memory, and the age of the short one in windows.
    fn remember(&mut self, encoded: &Encoded) -> [f32; 3] {
        let short_age = self.windows % SHORT_MEMORY;
        self.windows += 1;
        if short_age == 0 {
            self.short_memory = Memory::EMPTY;
        }
        if self.idle_windows >= LONGEST_IDLE {
            self.memory = Memory::EMPTY;
            self.idle_windows = 0;
        }
        let log_odds = self.memory.hear(self.simd, encoded);
        self.idle_windows = if log_odds < IDLE_LOG_ODDS { self.idle_windows + 1 } else { 0 };
        [log_odds, self.short_memory.hear(self.simd, encoded), short_age as f32]
    }
}
