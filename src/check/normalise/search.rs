//! How the next try follows from those before it.

/// The nearest tries that fell short and that went too far, each as its gain and its miss.
#[derive(Clone, Copy, Default)]
pub struct Bracket([Option<[f64; 2]>; 2]);

impl Bracket {
    /// Takes a try that wants `rest_db` more, and returns the gain for the next.
    pub fn next_gain_db(&mut self, gain_db: f64, rest_db: f64) -> f64 {
        self.0[usize::from(rest_db < 0.0)] = Some([gain_db, rest_db.abs()]);
        // An encoder's loudness can move much further than the gain did.
        match self.0 {
            [Some([low_db, short_db]), Some([high_db, over_db])] if low_db < high_db => {
                low_db + (high_db - low_db) * (short_db / (short_db + over_db)).clamp(0.25, 0.75)
            }
            _ => gain_db + rest_db,
        }
    }
}

/// The last try with a limiter: how hard it was driven, and how far its loudness lay above the ceiling.
#[derive(Clone, Copy, Default)]
pub struct Slope(Option<[f64; 2]>);

impl Slope {
    /// Takes a try, and returns the loudness that one more decibel of drive gives.
    pub fn lu_per_db(&mut self, drive_db: f64, loudness_lu: f64) -> f64 {
        /// Over a shorter step, an encoder's noise would swamp the slope.
        const LEAST_STEP_DB: f64 = 0.2;
        const USUAL: f64 = 0.8;
        match self.0.replace([drive_db, loudness_lu]) {
            Some([last_db, last_lu]) if (drive_db - last_db).abs() > LEAST_STEP_DB => {
                ((loudness_lu - last_lu) / (drive_db - last_db)).clamp(0.1, 1.0)
            }
            _ => USUAL,
        }
    }
}
